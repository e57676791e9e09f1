package core

// Reason says why a run ended.
type Reason string

// The reasons that a run finds by itself. [Run.Halt] takes any other.
const (
	ReachedStdError     Reason = "std_error"
	ReachedReplications Reason = "replications"
	ReachedCost         Reason = "cost"
)

// An Estimate is what a run knows so far.
type Estimate struct {
	Value
	Replications int64
	// Cost counts simulated prices, the pilot's included except under MLMC.
	Cost, PilotCost float64
	Levels          []Level
	// Outputs answer Job.Outputs.
	Outputs []Value
	// Bias is set when discretisation leaves a bias.
	Bias *Bias
	// Choice is what Auto's pilot chose.
	Choice *Choice
	// StoppedBy is empty while the run goes on.
	StoppedBy Reason
	// Warnings are sentences about how far the error bar can be trusted.
	Warnings []string
}

// A Value is a mean with its standard error and the half-width of its 95% interval.
type Value struct{ Mean, StdError, HalfWidth float64 }

// A Level summarises the samples of one level: differences of discounted payoffs.
type Level struct {
	Level, Dates, Samples          int64
	Mean, Variance, Kurtosis, Cost float64
	// FineMean and FineVariance are those of f(A_l) alone, if [Job.FineMoments] asks for them.
	FineMean, FineVariance float64
}

// Bias describes the discretisation error that an estimate still carries.
type Bias struct {
	// Size estimates the absolute bias.
	Size float64
	// Level is the finest level simulated; its steps are at most Step years long.
	Level int
	Step  float64
}

// A Choice is the estimator that Auto settled on.
type Choice struct {
	FirstLevel, FirstDates int
	// Control is "geometric" (Curran's conditioning control), "conditioning" (the same on the average
	// itself), "hedge", "martingale" or "parity".
	Control string
	Sobol   bool
	// Antithetic is true if each refinement of a path is paired with its mirror image.
	Antithetic bool
	// Focused is true if paths were drawn near the exercise boundary and reweighted, as in stored runs
	// of the first release.
	Focused bool
	// Smoothed is true if one Gaussian factor is integrated out of each path, SecondOrder if the square
	// of what the control misses is a control too, and Importance if jumps or heavy tails are drawn
	// more often than the model would and reweighted.
	Smoothed, SecondOrder, Importance bool
	// Randomisations is the number of independent copies behind the error bar.
	Randomisations int
}
