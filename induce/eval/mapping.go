package eval

import "context"

// A Mapper maps test labels to some of the targets, which are gold labels such
// as those of Labels.Gold or Labels.Prominent. It leaves out a label that shares
// no span with the target it would get. ManyToOne and OneToOne are Mappers.
type Mapper func(ctx context.Context, labels *Labels, targets []string) (map[string]string, error)

// ManyToOne gives each test label the target that it shares most spans with,
// and the earlier target in a tie: the paper's greedy mapping.
func ManyToOne(ctx context.Context, labels *Labels, targets []string) (map[string]string, error) {
	sources := labels.Test()
	mapping, best := map[string]string{}, make([]int, len(sources))
	for target, row := range labels.weights(targets, sources) {
		for source, weight := range row {
			if weight > best[source] {
				mapping[sources[source]], best[source] = targets[target], weight
			}
		}
	}
	return mapping, ctx.Err()
}

// OneToOne gives each target at most one test label, so that the pairs share as
// many spans as they can: the paper's label-to-label mapping.
func OneToOne(ctx context.Context, labels *Labels, targets []string) (map[string]string, error) {
	sources := labels.Test()
	weights := labels.weights(targets, sources)
	owners, err := assign(ctx, weights, max(len(sources), len(targets)))
	if err != nil {
		return nil, err
	}
	mapping := map[string]string{}
	for source, target := range owners {
		if target != unassigned && weights[target][source] > 0 {
			mapping[sources[source]] = targets[target]
		}
	}
	return mapping, nil
}

// weights returns, for each target, the spans that it shares with each source, by index.
func (l *Labels) weights(targets, sources []string) []map[int]int {
	weights, rows := make([]map[int]int, len(targets)), make(map[string]map[int]int, len(targets))
	for i, target := range targets {
		weights[i] = map[int]int{}
		rows[target] = weights[i]
	}
	columns := make(map[string]int, len(sources))
	for i, source := range sources {
		columns[source] = i
	}
	for pair, n := range l.shared {
		for target := range pair.gold.labels {
			if row := rows[target]; row != nil {
				for source := range pair.test.labels {
					row[columns[source]] += n
				}
			}
		}
	}
	return weights
}

func mapped(mapping map[string]string, label string) (target string, known bool) {
	if mapping == nil {
		return label, true
	}
	target, known = mapping[label]
	return target, known
}
