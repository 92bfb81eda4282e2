package output

import (
	"math"

	"bracketdb/query/internal/bql"
)

// NoLimit is the limit of a statement that has none.
const NoLimit = -1

// A Shape is what a statement says of its result.
type Shape struct {
	having        *condition
	order         []*bql.SortKey
	offset, limit int
	assertion     *assertion
}

// NewShape reads a statement's HAVING, ORDER BY and ASSERT.
func NewShape(s *bql.Statement, offset, limit int) (shape Shape, err error) {
	shape = Shape{offset: offset, limit: limit}
	if clause := s.Clause("ORDER BY"); clause != nil {
		shape.order = clause.Order
	}
	if clause := s.Clause("HAVING"); clause != nil {
		if shape.having, err = newCondition(clause.Condition, s.Pos.Offset); err != nil {
			return shape, err
		}
	}
	if s.Assert != nil {
		shape.assertion, err = newAssertion(s)
	}
	return shape, err
}

// OrLimit returns the shape with the given limit, unless it has one or its rows go to an assertion.
func (s Shape) OrLimit(limit int) Shape {
	if s.limit == NoLimit && s.assertion == nil {
		s.limit = limit
	}
	return s
}

// end returns how many rows OFFSET and LIMIT reach over.
func (s *Shape) end() int {
	if s.limit == NoLimit || s.limit > math.MaxInt-s.offset {
		return math.MaxInt
	}
	return s.offset + s.limit
}
