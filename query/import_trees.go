package query

func prepareImportTrees(_ *arguments, _ source, target name) (plan, error) {
	return plan{}, target.errorf("importing into a treebank is not supported")
}
