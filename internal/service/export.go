package service

import (
	"context"

	"sigpost/collections"
	"sigpost/internal/convert/export"
	"sigpost/internal/convert/postman"
	"sigpost/internal/exchange"
)

type (
	// ExportFormat is one way to write a request out.
	ExportFormat = export.Format
	// ExportOptions choose the format, and what goes into it.
	ExportOptions = export.Options
	// Exported is a request that is written out, with notes for the user.
	Exported = export.Output
	// PostmanFile is one file of a collection that is written out for Postman.
	PostmanFile = postman.File
)

// The sides that an exported program can be for. With neither, the scheme decides.
const (
	ExportSender   = export.Sender
	ExportVerifier = export.Verifier
)

// ExportFormats lists every format of [Service.Export] once.
func ExportFormats() []ExportFormat { return export.Formats() }

// ExportOffers lists what suits a request, in the order to offer it. For a webhook
// that starts with the verifiers.
func (s *Service) ExportOffers(request *collections.Request) []ExportFormat {
	return export.Offered(s.session.Resolve(request, exchange.TimeAndSeed{}).Scheme)
}

// Export writes a request out for use elsewhere, and sends nothing. Only a
// format that holds a real signature reads the secrets, or can reveal them.
func (s *Service) Export(ctx context.Context, request *collections.Request, options ExportOptions) (Exported, error) {
	return export.Render(ctx, s.session, request, options)
}

// ExportPostman writes a collection out for Postman. It holds no secret.
func ExportPostman(c *collections.Collection) (*postman.Exported, error) {
	return postman.Export(c)
}
