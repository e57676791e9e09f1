package schema

import "math"

// AskAboutPercent warns of each key whose value looks like a percentage, and in a table of the
// first such value of each column. The keys' paths start at the request.
func AskAboutPercent(request Value, keys []Key) (r Remarks) {
	suspect := func(key Key, v Value) bool {
		x := v.Number()
		if key.Percent == 0 || math.Abs(x) < key.Percent {
			return false
		}
		r.Warn("%s is %s, which means %s%%. Was percent meant? Write %s%% as %s.", v.Path, Number(x), Number(100*x), Number(x), Number(x/100))
		return true
	}
	for _, key := range keys {
		v := request.Get(key.Path)
		suspect(key, v)
		for _, column := range key.Columns {
			for i := 0; column.Percent > 0 && i < v.Len(); i++ {
				if suspect(column, v.Index(i).Get(column.Path)) {
					break
				}
			}
		}
	}
	return r
}
