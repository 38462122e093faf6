#lang racket
;; n threads put to one :max LVar while main freezes it. A put that would change a frozen LVar is an error.
(require redex/reduction-semantics)

(define-language lvars
  (d ::= natural))

(define steps
  (reduction-relation
   lvars
   (--> (d_now #f any_1 ... d any_2 ...) (,(max (term d_now) (term d)) #f any_1 ... any_2 ...) "put")
   (--> (d_now #t any_1 ... d any_2 ...)
        ,(if (<= (term d) (term d_now)) (term (d_now #t any_1 ... any_2 ...)) '(error:frozen))
        "put-frozen")
   (--> (d_now #f any ...) (d_now #t any ...) "freeze")))

(define n (string->number (vector-ref (current-command-line-arguments) 0)))
(for ([end (time (apply-reduction-relation* steps (list* 0 #f (range 1 (add1 n))) #:cache-all? #t))])
  (printf "outcome ~a\n" (first end)))
