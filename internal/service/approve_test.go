package service_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"sigpost/internal/exchange"
	"sigpost/internal/service"
	"sigpost/keyring"
)

const (
	bearerManifest = "secrets: [token]\nauth: {type: bearer, token: '{{token}}'}"
	payRequest     = "method: POST\nurl: '{{base_url}}/pay'\n"
)

func TestANewHostIsAskedAboutOnce(t *testing.T) {
	k := newTill(t, bearerManifest, "pay.yaml", payRequest)
	svc := k.open("")
	k.store(svc, "token", "t0ken")
	k.asker.approve = func(service.SendQuestion) error { return service.ErrDeclined }
	k.says("the error", k.send(svc, "pay.yaml").Err, "declined")
	k.same("what was sent", k.gateway.take(), "")

	k.asker.agreeToAll()
	k.must(k.send(svc, "pay.yaml").Err)
	k.must(k.send(k.open(""), "pay.yaml").Err)
	k.same("the number of questions", len(k.asker.asked), 2)
	k.same("the question", k.asker.asked[1].NewUses, []service.NewUse{{Secrets: []string{"token"}, Hosts: []string{k.gateway.url[7:]}}})
}

func TestOnlyAChangeInProductionIsAskedAbout(t *testing.T) {
	k := newTill(t, "", "pay.yaml", payRequest, "look.yaml", "url: '{{base_url}}/look'")
	k.asker.agreeToAll()
	k.send(k.open("test"), "pay.yaml")
	k.send(k.open("live"), "look.yaml")
	k.same("the number of questions", len(k.asker.asked), 0)
	k.send(k.open("live"), "pay.yaml")
	k.same("the number of questions", len(k.asker.asked), 1)
}

func TestARequestThatChangesUnderTheQuestionIsNotSent(t *testing.T) {
	for name, change := range map[string]func(*till, *recorder){
		"host": func(k *till, other *recorder) { k.pointAt(other.url, "") },
		"file": func(k *till, _ *recorder) { k.write("amount.txt", "9999") },
		"proxy": func(k *till, other *recorder) {
			k.write("sigpost.yaml", fmt.Sprintf("id: till\nenvironments: {live: {production: true, proxy: %q, variables: {base_url: %q}}}",
				other.url, k.gateway.url))
		},
	} {
		t.Run(name, func(t *testing.T) {
			k := newTill(t, "", "pay.yaml", payRequest+"body_file: amount.txt", "amount.txt", "10")
			other := newRecorder(t)
			svc := k.open("live")
			k.asker.approve = func(service.SendQuestion) error {
				change(k, other)
				k.reload(svc)
				return nil
			}
			k.says("the error", k.send(svc, "pay.yaml").Err, service.ErrChanged.Error())
			k.same("what was sent", k.gateway.take()+other.take(), "")
		})
	}
}

func TestARunSendsWhatWasApprovedThoughTheFilesChange(t *testing.T) {
	k := newTill(t, bearerManifest, "a.yaml", payRequest, "b.yaml", payRequest)
	other := newRecorder(t)
	svc := k.open("live")
	k.store(svc, "token", "t0ken")
	k.asker.approve = func(service.SendQuestion) error {
		k.pointAt(other.url, bearerManifest)
		k.reload(svc)
		return nil
	}
	report := svc.PlanRun("").Start(t.Context())
	k.same("the exit code", report.ExitCode(), 0)
	k.same("the number of questions", len(k.asker.asked), 1)
	k.same("what the approved host got", k.gateway.take(), "/pay Bearer t0ken | /pay Bearer t0ken")
	k.same("what the other host got", other.take(), "")
}

func TestDecliningStopsARun(t *testing.T) {
	k := newTill(t, "", "a.yaml", "url: '{{base_url}}/look'", "b.yaml", payRequest, "c.yaml", "url: '{{base_url}}/after'")
	k.asker.approve = func(service.SendQuestion) error { return service.ErrDeclined }
	report := k.open("live").PlanRun("").Start(t.Context())
	k.same("the number not run", report.NotRun, 2)
	k.same("what was sent", k.gateway.take(), "/look")
}

func TestAnApprovedRequestIsSignedAgainUnlessTheClockIsFrozen(t *testing.T) {
	k := newTill(t, "", "pay.yaml", payRequest+"body: '{{$date}} {{$uuid}}'")
	k.asker.agreeToAll()
	svc := k.open("live")
	for _, frozen := range []bool{true, false} {
		seed := exchange.NewTimeAndSeed(time.Date(2001, 2, 3, 0, 0, 0, 0, time.UTC))
		seed.Frozen = frozen
		shown, err := svc.Session().Prepare(t.Context(), svc.Collection().Request("pay.yaml"), seed)
		k.must(err)
		approved, err := svc.Approve(t.Context(), shown)
		k.must(err)
		date, id, _ := strings.Cut(approved.Request().Request.Body.Reveal(), " ")
		k.same("whether the date stayed", date == "2001-02-03", frozen)
		k.says("the body that was shown", shown.Request.Body, id)
	}
}

func TestOneApprovalIsOneRequest(t *testing.T) {
	k := newTill(t, "", "pay.yaml", payRequest)
	svc := k.open("")
	approved, err := svc.Approve(t.Context(), k.prepare(svc, "pay.yaml"))
	k.must(err)
	var senders sync.WaitGroup
	for range 8 {
		senders.Go(func() { approved.Send(t.Context(), nil) })
	}
	senders.Wait()
	k.same("what was sent", k.gateway.take(), "/pay")
}

func TestACopyOfTheCollectionCannotChooseANewHostUnattended(t *testing.T) {
	k := newTill(t, bearerManifest)
	k.store(k.open(""), "token", "t0ken")

	k.dir = t.TempDir()
	k.pointAt("https://elsewhere.invalid", bearerManifest)
	k.write("pay.yaml", payRequest)
	svc := k.open("")
	_, err := svc.Approve(t.Context(), k.prepare(svc, "pay.yaml"))
	k.says("the error", err, "has never been used for elsewhere.invalid")
}

func TestSendsAndChangesMayOverlap(t *testing.T) {
	k := newTill(t, bearerManifest, "pay.yaml", payRequest+"capture: {id: {json: $.id}}")
	svc := k.open("")
	k.store(svc, "token", "t0ken")
	c := k.read()
	var workers sync.WaitGroup
	for range 4 {
		workers.Go(func() { k.same("the exit code", svc.PlanRun("").Start(t.Context()).ExitCode(), 0) })
		workers.Go(func() { k.same("the error", svc.Record(k.send(svc, "pay.yaml")), nil) })
		workers.Go(func() { k.store(svc, "token", "t0ken") })
		workers.Go(func() { svc.Session().SetCollection(c) })
	}
	workers.Wait()
	k.same("the number sent", strings.Count(k.gateway.take(), "/pay Bearer t0ken"), 8)
	entries, err := svc.History("pay.yaml")
	k.must(err)
	k.same("the length of the history", len(entries), 4)
}

func TestAHostThatWasApprovedForOneIDIsNewToAnother(t *testing.T) {
	k := newTill(t, bearerManifest, "pay.yaml", payRequest)
	k.must(k.keyring.Set(t.Context(), keyring.Key{Collection: "other", Environment: "test", Name: "token"}, keyring.NewSecret("theirs")))
	svc := k.open("")
	k.store(svc, "token", "t0ken")
	k.asker.agreeToAll()
	k.send(svc, "pay.yaml")
	k.write("sigpost.yaml", fmt.Sprintf("id: other\nenvironments: {test: {variables: {base_url: %q}}}\n%s", k.gateway.url, bearerManifest))
	k.reload(svc)
	k.send(svc, "pay.yaml")
	k.same("the number of questions", len(k.asker.asked), 2)
}
