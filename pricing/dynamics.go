package pricing

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/asianmc/asianmc/core"
	"github.com/asianmc/asianmc/models"
)

// dynamics are a checked model: an entry of the catalogue, or the program's own process.
type dynamics struct {
	*entry
	inputs inputs
	own    bool
	// process is unshifted, and volatility is as entry.volatility says.
	process    core.Process
	volatility float64
	warnings   []string
}

// Beyond these totals of variance, paths under- or overflow. A scheme's can also change sign.
const (
	maxVariance       = 1e4
	maxSchemeVariance = 1e3
)

func readDynamics(r Request, own core.Process, c *contract) (*dynamics, error) {
	d := &dynamics{entry: findModel(r.Model.Name), own: own != nil}
	var err error
	if d.own {
		d.entry, err = ownEntry(r.Model, own)
	} else if d.entry == nil {
		err = missing(modelMembers("")[0], "model.name")
	}
	if err != nil {
		return nil, err
	}
	scheme := cmp.Or(r.Scheme, d.Schemes[0])
	if !slices.Contains(d.Schemes, scheme) {
		return nil, refuse("scheme", "%s does not fit %s, which takes %s", scheme, d.Name, list(d.Schemes, "or"))
	}
	d.inputs = inputs{
		params: maps.Clone(r.Model.Params), assets: r.Model.Assets, correlation: r.Model.Correlation,
		scheme: core.Scheme(scheme), horizon: sameTime,
	}
	if future := c.underlying.future; len(future) > 0 {
		last := future[len(future)-1]
		d.inputs.horizon = dateOf(last, last.Count-1)
	}
	if err := d.checkComplete(r); err != nil {
		return nil, err
	}
	if r.Model.SigmaCurve != nil {
		err = d.readSigmaCurve(r, c.maturity)
	}
	return d, err
}

// ownEntry describes the program's own process as the catalogue would.
func ownEntry(model Model, process core.Process) (*entry, error) {
	if model.Name != "" || len(model.Params) > 0 || firstGiven(model, "sigma_curve", "assets", "correlation") != "" {
		return nil, refuse("model", "cannot go with the program's own process; leave it out")
	}
	traits := process.Traits()
	if traits.Assets != 1 {
		return nil, refuse("model", "the program's own process must have 1 asset, not %d; package core takes more", traits.Assets)
	}
	// The volatility only sizes the steps of Greeks, so a typical one will do where it is unknown.
	const typical = 0.2
	return &entry{
		ModelInfo: ModelInfo{Name: "the program's own process", Schemes: words(traits.Scheme)},
		build:     func(inputs) (core.Process, error) { return process, nil },
		effort:    fixedEffort(10),
		volatility: func(in inputs) float64 {
			if lognormal, ok := process.(core.Lognormal); ok {
				return math.Sqrt(lognormal.Covariance(0, 0, in.horizon) / in.horizon)
			}
			return typical
		},
	}, nil
}

func (d *dynamics) checkComplete(r Request) error {
	_, hasSigma := r.Model.Params["sigma"]
	if hasSigma && r.Model.SigmaCurve != nil {
		return conflict("model.sigma_curve", "model.sigma")
	}
	for _, key := range d.Parameters {
		_, given := r.Model.Params[key.Name()]
		needed := key.Required || key.Name() == "sigma" && r.Model.SigmaCurve == nil && r.Quote == nil
		if needed && !given && firstGiven(r.Model, key.Name()) == "" {
			return refuse(key.Path, "is missing; %s needs %s", d.Name, key.Allowed())
		}
	}
	return nil
}

func (d *dynamics) readSigmaCurve(r Request, maturity moment) error {
	const path = "model.sigma_curve"
	knots, err := readCurve(path, r.Model.SigmaCurve, newDayCount(r))
	if err != nil {
		return err
	}
	knots = annualKnots(knots)
	for i := 1; i < len(knots); i++ {
		before, after := knots[i-1], knots[i]
		if from, to := before.value*before.value*before.years, after.value*after.value*after.years; to < from*(1-1e-12) {
			return refuse(path, "total variance sigma²·t must not fall, but it goes from %.6g at %s to %.6g at %s, where sigma must be at least %.6g",
				from, before.moment, to, after.moment, math.Sqrt(from/after.years))
		}
	}
	d.inputs.sigmaCurve, d.warnings = knots, endsEarly(path, knots, maturity, "its last forward volatility")
	return nil
}

// start builds the unshifted process, given the forward for the maturity.
func (d *dynamics) start(forward float64) error {
	d.inputs.forward = forward
	var err error
	if d.process, err = d.shifted(forward, 0); err != nil {
		return err
	}
	if levy, ok := d.process.(core.Levy); ok && d.entry.volatility == nil {
		// A Gaussian's cumulant at ½ is −sigma²/8, and any other law's is negative too.
		d.volatility = math.Sqrt(max(-8*real(levy.Cumulant(0.5)), 0))
	} else {
		d.volatility = d.entry.volatility(d.inputs)
	}
	return d.checkVariance()
}

// checkVariance looks at a basket's most volatile asset, however little of it is held.
func (d *dynamics) checkVariance() error {
	volatility, limit, path := d.volatility, maxVariance, "model"
	if d.inputs.scheme != core.Exact {
		limit = maxSchemeVariance
	}
	if sigma, ok := d.inputs.params["sigma"]; ok && (d.local || sigma > volatility/2) {
		path = "model.sigma"
	}
	for i, asset := range d.inputs.assets {
		if held(asset) && asset.Sigma >= volatility {
			volatility, path = asset.Sigma, indexed("model.assets", i)+".sigma"
		}
	}
	if variance := volatility * volatility * d.inputs.horizon; !(variance <= limit) {
		return refuse(path, "a volatility of %.4g over %.4g years is a total variance of %.4g, above the %s scheme's limit of %s; "+
			"if percent was meant, write 20%% as 0.2", volatility, d.inputs.horizon, variance, d.inputs.scheme, number(limit))
	}
	return nil
}

// shifted returns the process for another forward, with bump added to every sigma.
func (d *dynamics) shifted(forward, bump float64) (core.Process, error) {
	in := d.inputs
	in.forward, in.bump = forward, bump
	process, err := d.build(in)
	if parameter, ok := errors.AsType[*models.ParameterError](err); ok {
		path := "model." + parameter.Name
		if strings.HasPrefix(parameter.Name, "sigmas[") || strings.HasPrefix(parameter.Name, "times[") {
			path = "model.sigma_curve"
		}
		return nil, refuse(path, "%s", parameter.Message)
	}
	return process, err
}

// negligibleVolatility moves no price by more than rounding does.
const negligibleVolatility = 1e-15

func (d *dynamics) deterministic() bool { return d.volatility <= negligibleVolatility }

// sigmaSize returns the size of the model's sigmas, and false if it has none.
func (d *dynamics) sigmaSize() (float64, bool) {
	if d.inputs.sigmaCurve != nil || d.inputs.assets != nil {
		return d.volatility, true
	}
	sigma, ok := d.inputs.params["sigma"]
	return sigma, ok
}

// smoothVolatility is that of a Gaussian whose density varies as fast as the model's does over the
// given years. Jumps add variance but smooth little, so under them it is below the volatility.
func (d *dynamics) smoothVolatility(years float64) float64 {
	levy, ok := d.process.(core.Levy)
	if !ok {
		return d.volatility
	}
	// A Gaussian's characteristic function has fallen to 1/e² at two over its deviation.
	volatility := d.volatility
	for volatility > d.volatility/10 && real(levy.Cumulant(complex(0, 2/(volatility*math.Sqrt(years)))))*years > -2 {
		volatility *= 0.875
	}
	return volatility
}
