;;; Runs the manual's lines for eglot, on a copy of a fixture.  -*- lexical-binding: t -*-

(require 'ert)
(require 'eglot)

(defconst tinalens-here (file-name-directory load-file-name))

(with-temp-buffer
  (insert-file-contents (expand-file-name "../../../docs/editors.md" tinalens-here))
  (search-forward "```elisp")
  (eval-region (point) (- (search-forward "```") 3)))

(defun tinalens-wait (what condition)
  (with-timeout (30 (ert-fail (format "timed out waiting for %s" what)))
    (while (not (funcall condition))
      (accept-process-output nil 0.05))))

(defun tinalens-act (text title)
  "Take the code action with TITLE on the line that holds TEXT."
  (goto-char (point-min))
  (search-forward text)
  (let ((last-nonmenu-event ?\r)
        (completing-read-function
         (lambda (_prompt actions &rest _)
           (or (seq-find (lambda (action) (string-match-p title action)) (all-completions "" actions))
               (ert-fail (format "no %s among %S" title (all-completions "" actions)))))))
    (call-interactively #'eglot-code-actions)))

(defun tinalens-wait-for-message (pattern)
  (tinalens-wait pattern (lambda () (with-current-buffer "*Messages*" (string-match-p pattern (buffer-string))))))

(ert-deftest tinalens-code-actions-stand-in-for-lenses ()
  (copy-file (expand-file-name "../fixtures/pump.net" tinalens-here) "pump.net")
  (find-file "pump.net")
  (flush-lines "^#@ fault")
  ;; Eglot connects after the next command, and a script runs none.
  (run-hooks 'post-command-hook)
  (tinalens-wait "the server" #'eglot-current-server)

  (tinalens-act "net pump" "Compute state classes")
  (tinalens-wait-for-message "4 classes, 5 edges")

  (tinalens-act "tr leak" "Declare.*fault")
  (tinalens-wait "the directive" (lambda () (string-match-p "^#@ fault f$" (buffer-string))))
  (save-buffer)
  (tinalens-wait "the warning"
                 (lambda ()
                   (flymake-start)
                   (seq-find (lambda (found) (string-match-p "not diagnosable" (flymake-diagnostic-text found)))
                             (flymake-diagnostics))))

  (tinalens-act "#@ fault" "Check diagnosability")
  (tinalens-wait-for-message "f: not diagnosable")

  (write-region "1,go\n" nil "day.csv")
  (let ((completing-read-function (lambda (&rest _) "day.csv")))
    ;; A later eglot says that it can ask, and is then asked for the log.
    (tinalens-act "#@ fault" "Check \\(a log\\|the log day.csv\\)")
    (tinalens-wait-for-message "f: possible")))

(ert-deftest tinalens-pnml-is-served-and-stays-xml ()
  (copy-file (expand-file-name "../fixtures/exchanged.pnml" tinalens-here) "exchanged.pnml")
  (find-file "exchanged.pnml")
  (run-hooks 'post-command-hook)
  (tinalens-wait "the server" #'eglot-current-server)
  (should (derived-mode-p 'nxml-mode))
  (tinalens-act "<place" "Compute state classes")
  (tinalens-wait-for-message "3 classes, 2 edges"))
