package models_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sfrt/sfrt/models"
)

func TestCompletionFollowsTheFileEvenIfItIsInvalid(t *testing.T) {
	doc, err := models.Read("test.toml", strings.NewReader(small+"[type.\"a.b\"]\n[host.loose]\n"))
	require.NoError(t, err)
	for typed, want := range map[string]string{
		"f":                  "factors. function.",
		"factors.c":          "factors.c1= factors.c2= factors.c3= factors.c4=",
		"host.":              "host.h. host.loose.",
		"network.n.slot":     "network.n.slots= network.n.slot_length= network.n.slot_aligned=",
		"network.n.baud":     "",
		"link.a.v":           "link.a.via=",
		"link.b.v":           "",
		"link.a.to=":         "link.a.to=h link.a.to=o link.a.to=loose",
		"link.a.protocol=op": "link.a.protocol=opcua link.a.protocol=opensafety",
		"input.i.polled=t":   "input.i.polled=true",
		"accept.factor-r":    "accept.factor-range=",
		"type.":              `type."a.b".`,
		`type."a.b".wc`:      `type."a.b".wcdt=`,
		"function.all.dead":  "function.all.deadline=",
	} {
		var got []string
		for _, c := range doc.Complete(typed) {
			got = append(got, c.Text)
		}
		assert.Equal(t, want, strings.Join(got, " "), typed)
	}
}
