package check

import (
	"strings"
	"testing"
	"time"
)

func TestCostlyExpressionIsGivenUp(t *testing.T) {
	r := &Response{Body: "<r>" + strings.Repeat("<a>1</a>", 200) + "</r>", patience: time.Millisecond}
	if _, _, err := r.Filter("//*[count(//*[count(//*)>0])<0]"); err == nil || !strings.Contains(err.Error(), "takes more than") {
		t.Errorf("got %v", err)
	}
	r.patience = 0
	if text, _, err := r.Filter("count(//a)"); text != "200" || err != nil {
		t.Errorf("the next expression gives %q, %v", text, err)
	}
}
