package sfrt_test

import (
	"fmt"
	"log"

	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/sfrt"
)

func ExampleAnalyze() {
	d, err := models.Load("../examples/line-follower.toml", models.Setting{Key: "factors.c4", Value: "3"})
	if err != nil {
		log.Fatal(err)
	}
	r, err := sfrt.Analyze(d)
	if err != nil {
		log.Fatal(err)
	}
	for _, f := range r.Functions {
		fmt.Println(f.Name, f.Response.Value, f.Verdict)
		fmt.Println(f.SFRT.Numbers())
	}
	for _, finding := range r.Findings {
		fmt.Println(finding.Key, finding.Rule)
	}
	// Output:
	// stop 1502.7 ms fail
	// 130.2 + 120 + 504.105 + 120 + 506.1 + 120.5
	// function.stop.deadline response-too-slow
}
