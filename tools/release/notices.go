package main

import "github.com/asianmc/asianmc/tools/notices"

// thirdPartyNotices gathers the licence of everything that is linked into a released file.
func thirdPartyNotices(platforms []string) ([]byte, error) {
	mains := map[string]string{"js/wasm": "./wasm/..."}
	for _, platform := range platforms {
		mains[platform] = "./cmd/asianmc"
	}
	return notices.Gather(".", "The asianmc command, page, Worker and JavaScript package contain", mains)
}
