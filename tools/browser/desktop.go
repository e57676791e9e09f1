package browser

import (
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/dom"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// Download clicks an element and returns the file that the browser then saves, under name, in dir.
func (f Frame) Download(selector, dir, name string) ([]byte, error) {
	allow := browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: dir}
	if _, err := chromedp.CallBrowser(f.tab.ctx, browser.SetDownloadBehavior, allow); err != nil {
		return nil, err
	}
	if err := f.Click(selector); err != nil {
		return nil, err
	}
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(pollInterval) {
		// The browser reserves the name with an empty file, then renames the whole download to it.
		if content, _ := os.ReadFile(filepath.Join(dir, name)); len(content) > 0 {
			return content, nil
		}
	}
	return nil, fmt.Errorf("%s saved no file called %s", selector, name)
}

// Upload chooses a file in a file input.
func (f Frame) Upload(selector, name string) error {
	input, err := Eval[*runtime.RemoteObject](f, `$(args[0])`, selector)
	if err != nil {
		return err
	}
	_, err = Call(f.tab, dom.SetFileInputFiles, dom.SetFileInputFilesParams{Files: []string{name}, ObjectID: input.ObjectID})
	return err
}

// Clipboard returns the text that was last copied.
func (t *Tab) Clipboard() (string, error) {
	grant := browser.SetPermissionParams{
		Permission: &browser.PermissionDescriptor{Name: "clipboard-read"}, Setting: browser.PermissionSettingGranted,
	}
	if _, err := chromedp.CallBrowser(t.ctx, browser.SetPermission, grant); err != nil {
		return "", err
	}
	return Eval[string](t.Frame, `navigator.clipboard.readText()`)
}

// middle scrolls to an element, and returns its middle in the window.
func (f Frame) middle(selector string) (x, y float64, err error) {
	element, err := Eval[*runtime.RemoteObject](f, `($(args[0]).scrollIntoView({block: "center", behavior: "instant"}), $(args[0]))`, selector)
	if err != nil {
		return 0, 0, err
	}
	box, err := Call(f.tab, dom.GetBoxModel, dom.GetBoxModelParams{ObjectID: element.ObjectID})
	if err != nil {
		return 0, 0, err
	}
	corners := box.Model.Border
	return (corners[0] + corners[4]) / 2, (corners[1] + corners[5]) / 2, nil
}

// Hover moves the mouse to the middle of an element.
func (f Frame) Hover(selector string) error {
	x, y, err := f.middle(selector)
	if err != nil {
		return err
	}
	return f.tab.do(chromedp.MouseEvent(chromedp.MouseMoved, x, y))
}

// MouseClick presses the real mouse button on the middle of an element.
func (f Frame) MouseClick(selector string) error {
	x, y, err := f.middle(selector)
	if err != nil {
		return err
	}
	return f.tab.do(chromedp.MouseClickXY(x, y))
}

// RefuseDownloads keeps the files that a page saves off the disk.
func (t *Tab) RefuseDownloads() error {
	_, err := chromedp.CallBrowser(t.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorDeny})
	return err
}

// PDF prints the page, on the paper that its style asks for.
func (t *Tab) PDF() ([]byte, error) {
	printed, err := Call(t, page.PrintToPDF, page.PrintToPDFParams{PreferCSSPageSize: new(true)})
	if err != nil {
		return nil, err
	}
	return printed.Data, nil
}
