package models_test

import (
	"fmt"

	"github.com/asianmc/asianmc/models"
)

func ExampleParameterError() {
	_, err := models.NewKou(0.16, 1, 0.4, 1.5, 5)
	fmt.Println(err)
	// Output: eta_up must be above 2 (a finite second moment needs eta_up > 2), but is 1.5
}
