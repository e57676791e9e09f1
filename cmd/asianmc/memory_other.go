//go:build !linux

package main

func reserveMemory() {}
