package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sys/cpu"

	"github.com/asianmc/asianmc/pricing"
)

// A build is the command line with one set of kernels.
type build struct {
	name, program string
	environment   []string
}

// builds returns those that this processor can run, the shipped one first.
func builds() []build {
	const shipped = "bin/asianmc"
	portable := build{name: "portable", program: "bin/bench/portable"}
	switch {
	case cpu.X86.HasAVX512:
		return []build{{"AVX-512", shipped, nil}, {"AVX2", shipped, []string{"GODEBUG=simd=+256"}}, portable}
	case cpu.X86.HasAVX2:
		return []build{{"AVX2", shipped, nil}, portable}
	}
	return []build{{"default", shipped, nil}, portable}
}

func (b *bench) buildNames() (names []string) {
	for _, build := range b.builds {
		names = append(names, build.name)
	}
	return names
}

// everyBuild enters each build on one core.
func (b *bench) everyBuild(r pricing.Request) (entries []entry) {
	for _, build := range b.builds {
		entries = append(entries, entry{build.on(1), r})
	}
	return entries
}

// on returns the build as a whole process that may use some cores.
func (b build) on(cores int) contender {
	return func(r pricing.Request) (lap, error) { return execute(b.command(cores), r) }
}

// command puts the words of wrapper, if any, before the program.
func (b build) command(cores int, wrapper ...string) *exec.Cmd {
	words := slices.Concat(wrapper, []string{b.program, "price", "-", "--json", "--workers", strconv.Itoa(cores)})
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Env = slices.Concat(os.Environ(), b.environment, []string{"GOMAXPROCS=" + strconv.Itoa(cores)})
	return cmd
}

// cpp is the paper's estimator in C++.
func cpp(r pricing.Request) (lap, error) {
	return execute(cppCommand("bin/bench/rmlmc", r.Model.Name, r), r)
}

const quantLibProgram = "bin/bench/quantlib"

func quantLib(r pricing.Request) (lap, error) {
	return selfTimed(cppCommand(quantLibProgram, r.Model.Name, r), r)
}

func cppCommand(program, engine string, r pricing.Request) *exec.Cmd {
	args := []string{engine}
	for _, values := range []map[string]float64{r.Model.Params, {
		"spot": r.Market.Spot, "rate": *r.Market.Rate, "yield": r.Market.Yield, "seed": 1,
		"strike": *r.Option.Strike, "maturity": *r.Option.Maturity, "fixings": float64(r.Option.Fixings),
		"replications": float64(r.Stop.Replications),
	}} {
		for key, value := range values {
			args = append(args, fmt.Sprint(key, "=", value))
		}
	}
	return exec.Command(program, args...)
}

// numPy is plain Monte Carlo in NumPy, on one core.
func (b *bench) numPy(r pricing.Request) (lap, error) {
	cmd := exec.Command(b.python, "bench/peers/numpy_plain.py")
	// Such settings as OPENBLAS_CORETYPE would hold NumPy below its best.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool { return strings.HasPrefix(setting, "OPENBLAS_") })
	cmd.Env = append(cmd.Env, "OPENBLAS_NUM_THREADS=1")
	return selfTimed(cmd, r)
}

// selfTimed charges a peer only the processor time that it reports, which leaves out its loading.
func selfTimed(cmd *exec.Cmd, r pricing.Request) (lap, error) {
	l, err := execute(cmd, r)
	l.processor = l.Seconds
	return l, err
}

// execute times a program that reads a request and prints a result.
func execute(cmd *exec.Cmd, r pricing.Request) (lap, error) {
	input, err := json.Marshal(r)
	if err != nil {
		return lap{}, err
	}
	var complaints bytes.Buffer
	cmd.Stdin, cmd.Stderr = bytes.NewReader(input), &complaints
	start := time.Now()
	output, err := cmd.Output()
	if err != nil {
		return lap{}, fmt.Errorf("%s: %w\n%s", cmd, err, &complaints)
	}
	l := lap{wall: time.Since(start).Seconds(), processor: (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()}
	err = json.Unmarshal(output, &l.Result)
	return l, err
}
