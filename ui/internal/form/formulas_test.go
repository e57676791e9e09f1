package form

import (
	"slices"
	"strings"
	"testing"

	"github.com/asianmc/asianmc/ui/internal/panel"
)

func (f *Form) mustSay(t *testing.T, parts ...string) {
	t.Helper()
	text, err := f.says()
	for _, part := range parts {
		if err != nil || !strings.Contains(text, part) {
			t.Errorf("the form says %s and %v, without %s", text, err, part)
		}
	}
}

func (f *Form) named(path string) panel.Control {
	fields := append(f.fields(), panel.Control{})
	return fields[(slices.IndexFunc(fields, func(c panel.Control) bool { return c.Name == path })+len(fields))%len(fields)]
}

func TestATypedPayoffStartsFromTheContract(t *testing.T) {
	f := filled("option.type", "put", "option.average", typedPayoff)
	f.mustSay(t, `"option":{"payoff":"max(K - A, 0)","strike":2,`)
	if plot := f.named(payoffPath).Plot; plot == nil || plot.Series[0].Points[0].Y != 1 || f.named("option.type").Name != "" {
		t.Errorf("the plot is %+v, and the type's field %+v", plot, f.named("option.type"))
	}
	f.Set(payoffPath, " max(S - 0.9A")
	if _, _ = f.says(); !strings.Contains(f.named(payoffPath).Error, "character 13") || f.named(payoffPath).Plot == nil {
		t.Errorf("the field is %+v", f.named(payoffPath))
	}
	f.Set("option.average", "price")
	f.mustSay(t, `"type":"put","strike":2`)
	filled("option.average", "strike", "option.average", typedPayoff).mustSay(t, `"payoff":"max(S - A, 0)"`)
}

func TestEachNameOfAnSDEHasAField(t *testing.T) {
	f := filled("market.spot", "100", "option.strike", "100", modelName, "sde")
	f.mustSay(t, `"diffusion":"sigma*F^gamma","parameters":{"gamma":0.8,"sigma":1.25594},"absorb":0`)
	for _, step := range [][3]string{
		{"sigma*F^gamma*(", diffusionPath, "ends too soon"},
		{"sigma*f", parametersPath + ".f", `did you mean "F"`},
		{"simga*F", parametersPath + ".simga", `did you mean "sigma"`},
		{"sigma*(F + shift)", parametersPath + ".shift", "needs a value"},
	} {
		f.Set(diffusionPath, step[0])
		if _, _ = f.says(); !strings.Contains(f.named(step[1]).Error, step[2]) {
			t.Errorf("%s: the field %s is %+v", step[0], step[1], f.named(step[1]))
		}
	}
	f.Set(parametersPath+".shift", "60")
	f.Set(parametersPath+".sigma", "0.2")
	f.Set("model.absorb", "")
	f.Set(modelName, "black-scholes")
	f.Set(modelName, "sde")
	f.mustSay(t, `"parameters":{"shift":60,"sigma":0.2}}`)

	// A name that the formula has dropped keeps its value, through a reload too.
	request, _ := f.says()
	f.Set(diffusionPath, "sigma*F")
	shorter, _ := f.says()
	reloaded := New(func() {})
	reloaded.Load(shorter)
	reloaded.Restore(f.Draft(shorter))
	reloaded.Set(diffusionPath, "sigma*(F + shift)")
	reloaded.mustSay(t, request)
}

func TestStatesAreTypedWithCommasInTheirFormulas(t *testing.T) {
	const want = `"states":[{"name":"v","start":0.09,"drift":"kappa*(0.09 - v)","diffusion":"sqrt(max(v, 0))"}]`
	for _, text := range []string{
		"v, 0.09, kappa*(0.09 - v), sqrt(max(v, 0))",
		"name, start, drift, diffusion\nv, 0.09, kappa*(0.09 - v), sqrt(max(v, 0))\n",
		"Name\tStart\tDrift\tDiffusion\r\nv\t0.09\tkappa*(0.09 - v)\tsqrt(max(v, 0))",
	} {
		f := filled(modelName, "sde", "scheme", "milstein", diffusionPath, "sqrt(max(v, 0))*F", statesPath, text, parametersPath+".kappa", "2")
		f.mustSay(t, want, `"parameters":{"kappa":2}`)
		request, _ := f.says()
		f.Load(request)
		f.Set(statesPath, f.text(statesPath)+" ")
		if f.mustSay(t, want); f.scheme() != "euler" || f.named("epsilon").Name == "" {
			t.Errorf("the scheme is %s", f.scheme())
		}
	}
}
