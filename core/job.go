// Package core implements the multilevel Monte Carlo estimators of N. Kahalé, "General multilevel
// Monte Carlo methods for pricing discretely monitored Asian options", and an adaptive one built
// on them. It estimates E[f(A)] for A = Σ w_j X(t_j), with X a martingale and f Lipschitz.
//
// A [Job] becomes a [Plan]. A [Run] of the plan hands out numbered chunks, any [Worker] turns a
// chunk into a [Tally], and the run merges tallies in chunk order, so the [Estimate] does not
// depend on who ran what. Most programs want package pricing instead.
package core

import "github.com/asianmc/asianmc/internal/num/vec"

// Method names an estimator.
type Method string

// The estimators. RMLMC and MLMC are the paper's, unimproved.
const (
	Auto           Method = "auto"
	RMLMC          Method = "rmlmc"
	MLMC           Method = "mlmc"
	Plain          Method = "plain"
	PlainGeometric Method = "plain-geometric"
)

// A Payoff is a Lipschitz function of the weighted sum A, discounted to today.
type Payoff interface {
	// Apply sets dst[i] to the payoff of sums[i].
	Apply(dst, sums []float64)
}

// Vanilla is the payoff max(Slope·A + Intercept, 0): every call and put.
type Vanilla struct{ Slope, Intercept float64 }

// Apply implements [Payoff].
func (v Vanilla) Apply(dst, sums []float64) { vec.Hinge(dst, sums, v.Slope, v.Intercept) }

// A Problem is one set of paths and what is paid on them.
type Problem struct {
	Process Process
	// Legs holds each asset's weights, in money, on the same dates.
	Legs    []*Schedule
	Payoffs []Payoff
}

// Stop holds the rules that end a run; the first reached wins. Zero means no such rule.
// Core reads no clock: a caller with a time limit calls [Run.Halt].
type Stop struct {
	StdError     float64
	Replications int64
	// Cost is met in expectation, so that the number of chunks is known in advance.
	Cost float64
}

// A Tolerance is the standard error that an output should reach before [Stop.StdError] ends a
// run: the larger of Absolute and Relative × the output's size. The zero value asks nothing.
type Tolerance struct{ Absolute, Relative float64 }

// A Job says what to estimate and how.
type Job struct {
	// Problems share their dates and random draws. The first payoff of the first one is the price.
	Problems []Problem
	// Outputs are further linear combinations to estimate, such as finite differences. Each has
	// one coefficient for every payoff, problem by problem.
	Outputs [][]float64
	// Tolerances has one entry for each output, or none.
	Tolerances []Tolerance
	Method     Method
	Stop       Stop
	Seed       uint64
	// HaltCost is a guess at the cost by which the caller will halt the run, or 0. It ends
	// nothing, but the run is not tuned for an accuracy that it cannot reach.
	HaltCost float64
	// Epsilon is the paper's ε in (0, ½), which truncates the Euler levels at ⌈2·log2(1/ε)⌉.
	// Zero derives the truncation from Stop.
	Epsilon float64
}
