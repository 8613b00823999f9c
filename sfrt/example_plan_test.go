package sfrt_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/sfrt"
)

func ExamplePlan() {
	doc, err := models.Read("tank.toml", strings.NewReader(`
flow.level = { network = "mesh", from = "tank", via = ["relay"], to = "gateway" }

[network.mesh]
kind = "tsch"
slots = 100
`))
	if err != nil {
		log.Fatal(err)
	}
	d, err := doc.Describe()
	if err != nil {
		log.Fatal(err)
	}
	r, err := sfrt.Plan(d, sfrt.PlanOptions{Shortest: true})
	if err != nil {
		log.Fatal(err)
	}
	planned, err := r.Rewrite()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s%s", r.Networks[0].Verdict, planned)
	// Output:
	// feasible
	// flow.level = { network = "mesh", from = "tank", via = ["relay"], to = "gateway" }
	//
	// [network.mesh]
	// kind = "tsch"
	// slots = 3
	// cells = [
	//   { slot = 1, channel = 0, link = "level", hop = 1 },
	//   { slot = 2, channel = 0, link = "level", hop = 2 },
	// ]
}
