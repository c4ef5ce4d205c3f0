package curl

import (
	"fmt"
	"strings"
)

// Option names are kept between spaces, so that a look-up needs no table to be built.
const (
	shortNames = " A=user-agent b=cookie c=cookie-jar C=continue-at d=data D=dump-header e=referer E=cert f=fail" +
		" F=form g=globoff G=get H=header i=include I=head k=insecure K=config L=location m=max-time N=no-buffer" +
		" o=output O=remote-name P=ftp-port Q=quote r=range s=silent S=show-error t=telnet-option T=upload-file" +
		" u=user U=proxy-user v=verbose w=write-out x=proxy X=request y=speed-time Y=speed-limit z=time-cond" +
		" #=progress-bar "

	takesValue = " abstract-unix-socket alt-svc aws-sigv4 cacert capath cert cert-type ciphers config connect-timeout" +
		" connect-to continue-at cookie cookie-jar crlfile curves data data-ascii data-binary data-raw data-urlencode" +
		" dns-servers doh-url dump-header etag-compare etag-save expect100-timeout form form-string ftp-port header" +
		" hsts interface json keepalive-time key key-type limit-rate local-port max-filesize max-redirs max-time" +
		" netrc-file noproxy oauth2-bearer output output-dir pass pinnedpubkey preproxy proto proto-default" +
		" proto-redir proxy proxy-cacert proxy-cert proxy-header proxy-key proxy-user quote range rate referer" +
		" request request-target resolve retry retry-delay retry-max-time socks4 socks4a socks5 socks5-hostname" +
		" speed-limit speed-time stderr telnet-option time-cond tls-max tls13-ciphers trace trace-ascii unix-socket" +
		" upload-file url url-query user user-agent variable write-out "

	// leavesRequestAlone lists the options that are not worth a note.
	leavesRequestAlone = " basic dump-header fail fail-with-body globoff http1.1 include no-buffer no-progress-meter" +
		" output path-as-is progress-bar remote-name show-error silent stderr trace trace-ascii verbose write-out "
)

// option is a long name and its value. A bare argument is named "url".
type option struct {
	name, value string
}

func listed(list, name string) bool {
	return !strings.Contains(name, " ") && strings.Contains(list, " "+name+" ")
}

func longName(letter byte) string {
	_, after, found := strings.Cut(shortNames, " "+string(letter)+"=")
	if !found {
		return string(letter)
	}
	name, _, _ := strings.Cut(after, " ")
	return name
}

func readOptions(args []string) ([]option, error) {
	var options []option
	for i := 0; i < len(args); i++ {
		found, needsValue := splitArgument(args[i])
		if needsValue {
			if i++; i == len(args) {
				return nil, fmt.Errorf("curl's option --%s has no value; check that all of the command was copied", found[len(found)-1].name)
			}
			found[len(found)-1].value = args[i]
		}
		options = append(options, found...)
	}
	return options, nil
}

// splitArgument returns the options in one argument, such as -sSXPOST, and
// whether the last takes the next argument as its value.
func splitArgument(arg string) (options []option, needsValue bool) {
	if arg == "--" || strings.TrimSpace(arg) == "" {
		return nil, false
	}
	if long, ok := strings.CutPrefix(arg, "--"); ok {
		name, value, joined := strings.Cut(long, "=")
		return []option{{name, value}}, !joined && listed(takesValue, name)
	}
	if arg[0] != '-' {
		return []option{{"url", arg}}, false
	}
	for i := 1; i < len(arg); i++ {
		name := longName(arg[i])
		if listed(takesValue, name) {
			return append(options, option{name, arg[i+1:]}), i+1 == len(arg)
		}
		options = append(options, option{name: name})
	}
	return options, false
}
