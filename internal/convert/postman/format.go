package postman

const (
	schemaURL = "https://schema.getpostman.com/json/collection/v2.1.0/collection.json"
	// extensionKey holds what Postman has no place for. It ignores the key.
	extensionKey = "sigpost"
	// signingNotice starts the paragraph that an export adds to a description.
	signingNotice = "Postman does not sign this request."
)

// The parts of format 2.1 that an export writes.
type (
	collectionJSON struct {
		Info     infoJSON    `json:"info"`
		Item     []itemJSON  `json:"item"`
		Auth     *authJSON   `json:"auth,omitempty"`
		Variable []pairJSON  `json:"variable,omitempty"`
		Event    []eventJSON `json:"event,omitempty"`
		Behavior struct {
			DisableCookies bool `json:"disableCookies"`
			// DisabledSystemHeaders has those that sigpost would not add.
			DisabledSystemHeaders map[string]bool `json:"disabledSystemHeaders"`
		} `json:"protocolProfileBehavior"`
		Extension *extensionJSON `json:"sigpost,omitempty"`
	}
	infoJSON struct {
		Name        string `json:"name"`
		Description string `json:"description,omitempty"`
		Schema      string `json:"schema"`
	}
	itemJSON struct {
		Name      string         `json:"name"`
		Item      []itemJSON     `json:"item,omitzero"`
		Auth      *authJSON      `json:"auth,omitempty"`
		Event     []eventJSON    `json:"event,omitempty"`
		Request   *requestJSON   `json:"request,omitempty"`
		Behavior  *behaviorJSON  `json:"protocolProfileBehavior,omitempty"`
		Extension *extensionJSON `json:"sigpost,omitempty"`
	}
	behaviorJSON struct {
		FollowRedirects    bool `json:"followRedirects"`
		DisableBodyPruning bool `json:"disableBodyPruning"`
	}
	requestJSON struct {
		Method      string     `json:"method"`
		Description string     `json:"description,omitempty"`
		Header      []pairJSON `json:"header,omitempty"`
		URL         urlJSON    `json:"url"`
		Body        *bodyJSON  `json:"body,omitempty"`
		Auth        *authJSON  `json:"auth,omitempty"`
	}
	urlJSON struct {
		Raw      string      `json:"raw"`
		Protocol string      `json:"protocol,omitempty"`
		Host     []string    `json:"host"`
		Port     string      `json:"port,omitempty"`
		Path     []string    `json:"path,omitempty"`
		Query    []queryJSON `json:"query,omitempty"`
	}
	queryJSON struct {
		Key      string  `json:"key"`
		Value    *string `json:"value"`
		Disabled bool    `json:"disabled,omitempty"`
		IsRow    bool    `json:"sigpost,omitempty"`
	}
	bodyJSON struct {
		Mode       string     `json:"mode"`
		Raw        string     `json:"raw,omitempty"`
		URLEncoded []pairJSON `json:"urlencoded,omitempty"`
		FormData   []pairJSON `json:"formdata,omitempty"`
		File       *fileJSON  `json:"file,omitempty"`
	}
	fileJSON struct {
		Src string `json:"src"`
	}
	pairJSON struct {
		Key         string `json:"key"`
		Value       string `json:"value"`
		Type        string `json:"type,omitempty"`
		Src         string `json:"src,omitempty"`
		FileName    string `json:"fileName,omitempty"`
		ContentType string `json:"contentType,omitempty"`
		Disabled    bool   `json:"disabled,omitempty"`
	}
	authJSON struct {
		Type   string     `json:"type"`
		Basic  []pairJSON `json:"basic,omitempty"`
		Bearer []pairJSON `json:"bearer,omitempty"`
		APIKey []pairJSON `json:"apikey,omitempty"`
		OAuth2 []pairJSON `json:"oauth2,omitempty"`
	}
	eventJSON struct {
		Listen string `json:"listen"`
		Script struct {
			Type string   `json:"type"`
			Exec []string `json:"exec"`
		} `json:"script"`
	}
	environmentJSON struct {
		Name      string      `json:"name"`
		Values    []valueJSON `json:"values"`
		Scope     string      `json:"_postman_variable_scope"`
		Extension struct {
			Production bool `json:"production"`
		} `json:"sigpost,omitzero"`
	}
	valueJSON struct {
		pairJSON
		Enabled bool `json:"enabled"`
	}
)
