package workbench

import (
	"crypto/sha256"
	"crypto/subtle"
	"encoding/hex"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

// policy lets the page load its own files and nothing else, and stops its
// scripts from turning a string into markup, but for the one that reads pictures.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types picture"

// guard passes on the requests that name this server, come from its own page or
// from no page at all, and carry the token if there is one.
func guard(options Options, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", policy)
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Referrer-Policy", "same-origin")
		header.Set("Cross-Origin-Opener-Policy", "same-origin")
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("Cache-Control", "no-store")
		switch {
		case !options.knowsHost(r.Host):
			refuse(w, http.StatusForbidden, "this server does not answer to that host name; --host adds one")
		case isCrossSite(r):
			refuse(w, http.StatusForbidden, "requests from other sites are refused")
		case options.Token == "" || options.carriesToken(r):
			next.ServeHTTP(w, r)
		case isPageLoad(r) && options.isToken(r.URL.Query().Get("token")):
			// The redirect takes the token out of the address bar.
			http.SetCookie(w, &http.Cookie{
				Name: cookieName(r), Value: url.QueryEscape(options.Token), Path: "/", HttpOnly: true, SameSite: http.SameSiteLaxMode,
			})
			http.Redirect(w, r, "/", http.StatusSeeOther)
		default:
			header.Set("WWW-Authenticate", "Bearer")
			refuse(w, http.StatusUnauthorized, "this server needs its token: open the address that it printed")
		}
	})
}

// knowsHost defeats DNS rebinding, which needs a name that the attacker owns.
func (o Options) knowsHost(hostPort string) bool {
	host := (&url.URL{Host: hostPort}).Hostname()
	if address, err := netip.ParseAddr(host); err == nil && (address.IsLoopback() || o.Token != "") {
		return true
	}
	isHost := func(name string) bool { return strings.EqualFold(name, host) }
	return isHost("localhost") || slices.ContainsFunc(o.Hosts, isHost)
}

// isCrossSite is stricter than http.CrossOriginProtection, which passes every
// GET: another site may link to the page, and do nothing else.
func isCrossSite(r *http.Request) bool {
	switch r.Header.Get("Sec-Fetch-Site") {
	case "", "same-origin", "none":
	default:
		return !isPageLoad(r) || r.Header.Get("Sec-Fetch-Dest") != "document"
	}
	if r.Header.Get("Origin") == "" {
		return false
	}
	origin, err := url.Parse(r.Header.Get("Origin"))
	return err != nil || !strings.EqualFold(origin.Host, r.Host)
}

func isPageLoad(r *http.Request) bool { return r.Method == http.MethodGet && r.URL.Path == "/" }

func (o Options) carriesToken(r *http.Request) bool {
	if token, found := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer "); found {
		return o.isToken(token)
	}
	cookie, err := r.Cookie(cookieName(r))
	if err != nil || r.URL.Query().Has("token") {
		return false
	}
	token, err := url.QueryUnescape(cookie.Value)
	return err == nil && o.isToken(token)
}

func (o Options) isToken(text string) bool {
	return subtle.ConstantTimeCompare([]byte(text), []byte(o.Token)) == 1
}

// cookieName differs by port, which cookies ignore, so two servers on one machine keep a token each.
func cookieName(r *http.Request) string {
	sum := sha256.Sum256([]byte(r.Host))
	return "bracketdb-" + hex.EncodeToString(sum[:4])
}
