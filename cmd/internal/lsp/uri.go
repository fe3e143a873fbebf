package lsp

import (
	"net/url"
	"path"
	"regexp"
	"runtime"
	"strings"
)

const onWindows = runtime.GOOS == "windows"

var drivePath = regexp.MustCompile(`^/?([A-Za-z])[:|](/.*)?$`)

// pathOf returns the path of a file: URI, or false for any other. On Windows it
// has a capital drive letter, since editors differ in that and in how they escape the colon.
func pathOf(uri string, windows bool) (string, bool) {
	scheme, rest, _ := strings.Cut(uri, ":")
	if !strings.EqualFold(scheme, "file") {
		return "", false
	}
	if unescaped, err := url.PathUnescape(rest); err == nil { // some editors leave a % as it is
		rest = unescaped
	}
	host := ""
	if authority, found := strings.CutPrefix(rest, "//"); found && (!windows || !drivePath.MatchString(authority)) {
		host, rest, _ = strings.Cut(authority, "/")
		rest = "/" + rest
	} else if found {
		rest = authority
	}
	if strings.EqualFold(host, "localhost") {
		host = ""
	}
	if !windows {
		return path.Clean(rest), host == "" && path.IsAbs(rest)
	}
	if drive := drivePath.FindStringSubmatch(rest); drive != nil {
		rest = strings.ToUpper(drive[1]) + ":" + path.Clean("/"+drive[2])
	} else if host != "" {
		rest = "//" + host + rest
	}
	return strings.ReplaceAll(rest, "/", `\`), rest != ""
}

// uriOf returns the URI of an absolute path.
func uriOf(file string, windows bool) string {
	uri := url.URL{Scheme: "file", Path: file}
	if windows {
		file = strings.ReplaceAll(file, `\`, "/")
		if share, found := strings.CutPrefix(file, "//"); found {
			uri.Host, file, _ = strings.Cut(share, "/")
		}
		uri.Path = "/" + file
	}
	return uri.String()
}
