package corpus

// A Span is a Bracket without its label, for loops over a whole treebank.
type Span struct{ Start, End int32 }
