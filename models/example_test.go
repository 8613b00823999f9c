package models_test

import (
	"fmt"
	"log"

	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/sfrt"
)

func ExampleDescription_With() {
	d, err := models.Load("../examples/line-follower.toml")
	if err != nil {
		log.Fatal(err)
	}
	tolerant, err := d.With(models.Setting{Key: "factors.c4", Value: "3"})
	if err != nil {
		log.Fatal(err)
	}
	for _, description := range []*models.Description{d, tolerant} {
		r, err := sfrt.Analyze(description)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println("c4 =", description.Factors.C4, r.Verdict())
	}
	// Output:
	// c4 = 0 pass
	// c4 = 3 fail
}

func ExampleDescription_Verify() {
	d, err := models.Load("../examples/line-follower.toml")
	if err != nil {
		log.Fatal(err)
	}
	d.Factors.C4 = 3 // the links have taken their own copies, so this would be ignored
	_, err = sfrt.Analyze(d)
	fmt.Println(err != nil)
	// Output: true
}
