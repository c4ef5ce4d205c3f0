package pretty

import "sigpost/internal/text/jsondoc"

func scanJSON(text string, visit func(jsondoc.Token) bool) *SyntaxError {
	return jsondoc.Dialect{MaxDepth: maxDepth, Variable: variableLength}.Scan(text, visit)
}

func writeJSON(out *output, text string) *SyntaxError {
	previous := jsondoc.Name
	return scanJSON(text, func(t jsondoc.Token) bool {
		switch {
		case previous == jsondoc.Name, previous == jsondoc.Opening && t.Kind == jsondoc.Closing:
		case previous == jsondoc.Opening, t.Kind == jsondoc.Closing:
			out.startLine(t.Depth)
		default:
			out.text.WriteByte(',')
			out.startLine(t.Depth)
		}
		out.write(text[t.Start:t.End])
		if t.Kind == jsondoc.Name {
			out.text.WriteByte(':')
			if out.newline != "" {
				out.text.WriteByte(' ')
			}
		}
		previous = t.Kind
		return out.hasRoom()
	})
}
