package models

import (
	"cmp"
	"math"

	"github.com/asianmc/asianmc/core"
)

// NewKou returns Kou's (2002) jump diffusion, a [core.Levy]: volatility sigma, and lambda jumps a
// year whose logs are exponential, upwards at rate etaUp with probability pUp and otherwise
// downwards at rate etaDown. A finite second moment needs etaUp > 2.
func NewKou(sigma, lambda, pUp, etaUp, etaDown float64) (core.Process, error) {
	if err := cmp.Or(
		nonNegative("sigma", sigma), nonNegative("lambda", lambda), within("p_up", pUp, 0, 1),
		require("eta_up", etaUp, etaUp > 2, "above 2 (a finite second moment needs eta_up > 2)"),
		positive("eta_down", etaDown),
	); err != nil {
		return nil, err
	}
	return newJumpDiffusion(sigma, lambda, exponentialJumps{pUp, etaUp, etaDown}), nil
}

type exponentialJumps struct{ pUp, etaUp, etaDown float64 }

func (j exponentialJumps) transform(u complex128) complex128 {
	up, down := complex(j.etaUp, 0), complex(j.etaDown, 0)
	return 1 + u*(complex(j.pUp, 0)/(up-u)-complex(1-j.pUp, 0)/(down+u))
}

func (j exponentialJumps) fill(dst, sides []float64, r *core.Stream) {
	r.Exponentials(dst)
	r.Uniforms(sides)
	// A table look-up, because a branch on a coin toss is mispredicted.
	scales := [2]float64{-1 / j.etaDown, 1 / j.etaUp}
	for i, u := range sides {
		side := 0
		if u < j.pUp {
			side = 1
		}
		dst[i] *= scales[side]
	}
}

func (j exponentialJumps) quantiles(u []float64) {
	for i, v := range u {
		if down := 1 - j.pUp; v < down {
			u[i] = math.Log(v/down) / j.etaDown
		} else {
			u[i] = -math.Log((1-v)/j.pUp) / j.etaUp
		}
	}
}

func (j exponentialJumps) tilted() jumpLaw {
	up, down := j.pUp*j.etaUp/(j.etaUp-1), (1-j.pUp)*j.etaDown/(j.etaDown+1)
	return exponentialJumps{up / (up + down), j.etaUp - 1, j.etaDown + 1}
}

func (j exponentialJumps) total(mean float64, r *core.Stream) float64 {
	up := gamma(poisson(mean*j.pUp, r), r)
	down := gamma(poisson(mean*(1-j.pUp), r), r)
	return up/j.etaUp - down/j.etaDown
}
