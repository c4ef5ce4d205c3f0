package explain

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

// observe returns two observations of each request, with other values in each.
func observe(requests ...func(mark string) Request) []*Observation {
	var all []*Observation
	for shape, request := range requests {
		for i, mark := range []string{"a7Kq29", "zP41mw83"} {
			all = append(all, &Observation{
				Shape:     shape,
				Request:   request(mark),
				Variables: map[string]string{"shop": "s" + mark[:4] + "x"},
				Time:      time.Date(2031+i, time.Month(3+8*i), 4+20*i, 5+12*i, 6+40*i, 7+30*i, 0, time.UTC),
			})
		}
	}
	return all
}

func post(mark string) Request {
	return Request{
		Method:  "POST",
		URL:     "https://a.test/v1/" + mark[1:] + "?z=" + mark[2:] + "1&b=" + mark[1:] + "2",
		Body:    `{"amount": "` + mark + `9"}`,
		Headers: []Header{{"X-Org", "o" + mark}},
	}
}

func get(mark string) Request { return Request{Method: "GET", URL: "https://a.test/v1/" + mark[1:]} }

func spell(text Text) string {
	var pieces []string
	for _, piece := range text {
		spelt := fmt.Sprintf("%q", piece.Fixed)
		if piece.Value != nil {
			spelt = piece.Value.Expr()
		}
		if piece.When != "" {
			spelt += " if " + piece.When
		}
		pieces = append(pieces, spelt)
	}
	return strings.Join(pieces, "; ")
}

func explainEach(observations []*Observation, textOf func(*Observation) string) (Text, error) {
	values := map[*Observation]string{}
	for _, o := range observations {
		values[o] = textOf(o)
	}
	return New(observations, Options{Variables: []string{"shop"}, Headers: []string{"x-org"}}).Text("it", values)
}

func TestTextsAreExplained(t *testing.T) {
	for want, textOf := range map[string]func(*Observation) string{
		`method | lower; " "; target; "|"; shop`: func(o *Observation) string {
			return strings.ToLower(o.Request.Method) + " " + strings.TrimPrefix(o.Request.URL, "https://a.test") + "|" + o.Variables["shop"]
		},
		`now | format('%Y/%m/%d %H:%M:%S'); " to "; now | add('300s') | unix`: func(o *Observation) string {
			return o.Time.Format("2006/01/02 15:04:05") + fmt.Sprint(" to ", o.Time.Unix()+300)
		},
		`query | sort_params | join_params(':', ',')`: func(o *Observation) string {
			pairs := strings.Split(o.Request.place().query, "&")
			slices.Sort(pairs)
			return strings.ReplaceAll(strings.Join(pairs, ","), "=", ":")
		},
		`path; "\norg:" if body; header('x-org')`: func(o *Observation) string {
			if o.Request.Body == "" {
				return o.Request.place().path
			}
			return o.Request.place().path + "\norg:" + o.Request.header("X-Org")
		},
	} {
		text, err := explainEach(observe(post, get), textOf)
		if got := spell(text); err != nil || got != want {
			t.Errorf("got %s, %v\nwant %s", got, err, want)
		}
	}
}

func TestWhatIsNotKnownIsNotTakenForFixedText(t *testing.T) {
	_, err := explainEach(observe(get, post), func(o *Observation) string {
		backwards := []byte(o.Request.Body)
		slices.Reverse(backwards)
		return o.Request.Method + string(backwards)
	})
	if unexplained, ok := errors.AsType[*Error](err); !ok || unexplained.Shape != 1 {
		t.Errorf("got %v; want the shape with a body to be blamed", err)
	}
}
