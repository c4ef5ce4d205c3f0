// Package service is what a user can do with sigpost, written once for the
// command line and the composer. A front end parses input, calls this package,
// and draws the result. It decides nothing about secrets, hosts, approval or
// verdicts.
//
// Start with a [User], which has the secret stores, the state directory and an
// [Asker]. Whatever needs no open collection, such as an import, is a method of
// it. [User.Open] gives a [Service]: one collection in one environment, or no
// collection at all for a bare URL.
//
//	user := service.NewUser(service.UserOptions{Asker: asker})
//	svc, err := user.Open(collection, service.Settings{Environment: "test"})
//	defer svc.Close()
//
// Each thing that a user can do is one method, in a file named after it. To send
// is three steps, each with its own type, and none can be left out:
//
//	signed, err := svc.Session().Prepare(ctx, request, exchange.TimeAndSeed{})
//	approved, err := svc.Approve(ctx, signed) // may ask about production, or a new host
//	outcome := approved.Send(ctx, nil)        // once
//
// [Service.PlanRun] does that for many requests. [Service.SetSecret] and its
// neighbours keep secrets, [Service.Logins] has the cookies and tokens, and
// [Service.Verify], [Service.Export] and [User.Import] do as they say.
//
// A method that takes a context may wait for the disk, the keyring, the network
// or the user, so the composer calls it in the background. Any other returns at
// once, unless its comment says otherwise. All are safe for concurrent use.
//
// Where a rule needs an answer, the method puts a question to the [Asker] and
// waits. The question holds facts, and the front end finds the words. If nobody
// is there to ask, the rule itself says what happens.
package service
