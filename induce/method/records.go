package method

import (
	"maps"
	"slices"
	"strings"
)

// Records is a stored model: values under keys of the method's choosing.
// It is for one goroutine at a time. Callers may keep values, but not change them.
type Records interface {
	// Get returns nil if there is no such record.
	Get(key string) ([]byte, error)
	// Scan visits the records whose keys start with prefix, in the order of their keys.
	Scan(prefix string, visit func(key string, value []byte) error) error
}

// Memory is Records held in a map. Pass its Put to Model.Save to fill it.
type Memory map[string][]byte

// Put sets a record, or deletes it if value is nil.
func (m Memory) Put(key string, value []byte) {
	if value == nil {
		delete(m, key)
		return
	}
	m[key] = value
}

// Get implements Records.
func (m Memory) Get(key string) ([]byte, error) { return m[key], nil }

// Scan implements Records.
func (m Memory) Scan(prefix string, visit func(key string, value []byte) error) error {
	for _, key := range slices.Sorted(maps.Keys(m)) {
		if !strings.HasPrefix(key, prefix) {
			continue
		}
		if err := visit(key, m[key]); err != nil {
			return err
		}
	}
	return nil
}
