;; Vector scans of array nodes (see array-nodes.ts). Addresses count 32-bit words, as everywhere.
;; A node starts on a 16-byte granule and owns its last one whole, so it is read a granule at a time.
(module
  (import "arena" "memory" (memory 1 65536 shared))
  (import "arena" "eraAddress" (global $eraAddress i32))
  (import "arena" "shapeOffset" (global $shapeOffset i32))
  (import "arena" "lengthMask" (global $lengthMask i32))

  ;; The first word from $from up to $end that equals $hash, or 0.
  (func $seek (export "seek") (param $from i32) (param $end i32) (param $hash i32) (result i32)
    (local $granule i32) (local $lanes i32) (local $hits i32)
    (local.set $granule (i32.and (local.get $from) (i32.const -4)))
    (local.set $lanes (i32.shl (i32.const -1) (i32.and (local.get $from) (i32.const 3))))
    (loop $next
      (if (i32.ge_u (local.get $granule) (local.get $end)) (then (return (i32.const 0))))
      (local.set $hits
        (i32.and (local.get $lanes)
          (i32x4.bitmask
            (i32x4.eq (v128.load (i32.shl (local.get $granule) (i32.const 2)))
                      (i32x4.splat (local.get $hash))))))
      (if (i32.eqz (local.get $hits))
        (then
          (local.set $granule (i32.add (local.get $granule) (i32.const 4)))
          (local.set $lanes (i32.const -1))
          (br $next))))
    (local.set $from (i32.add (local.get $granule) (i32.ctz (local.get $hits))))
    (select (local.get $from) (i32.const 0) (i32.lt_u (local.get $from) (local.get $end))))

  ;; Whether what a cell held, a protected node of one-word entries, has $hash: 1, 0, or -1 if the
  ;; cell was empty or tagged or the node is a long one. Up to six entries take no branch.
  (func $holds (param $node i32) (param $hash i32) (result i32)
    (local $bytes i32) (local $length i32) (local $wanted v128)
    (if (i32.or (i32.eqz (local.get $node)) (i32.and (local.get $node) (i32.const 3)))
      (then (return (i32.const -1))))
    (local.set $bytes (i32.shl (local.get $node) (i32.const 2)))
    (local.set $length
      (i32.and (global.get $lengthMask)
        (i32.load (i32.add (local.get $bytes) (i32.shl (global.get $shapeOffset) (i32.const 2))))))
    (if (i32.ge_u (i32.sub (local.get $length) (i32.const 1)) (i32.const 8))
      (then
        (if (i32.eqz (local.get $length)) (then (return (i32.const -1))))
        (return
          (i32.ne (i32.const 0)
            (call $seek (i32.add (local.get $node) (i32.const 2))
                        (i32.add (local.get $node) (local.get $length))
                        (local.get $hash))))))
    (local.set $wanted (i32x4.splat (local.get $hash)))
    (i32.ne (i32.const 0)
      (i32.and
        ;; The lanes after the two of the header and before the padding.
        (i32.sub (i32.shl (i32.const 1) (local.get $length)) (i32.const 4))
        (i32.or
          (i32x4.bitmask (i32x4.eq (local.get $wanted) (v128.load (local.get $bytes))))
          (i32.shl
            (i32x4.bitmask
              (i32x4.eq (local.get $wanted)
                ;; A node of one granule is read twice.
                (v128.load
                  (i32.add (local.get $bytes)
                    (select (i32.const 16) (i32.const 0)
                            (i32.gt_u (local.get $length) (i32.const 4)))))))
            (i32.const 4))))))

  ;; A whole lookup, given its cell and the thread's era: 1, 0, or -1 for undecided.
  (func (export "has") (param $cell i32) (param $hash i32) (param $era i32) (result i32)
    (local $node i32)
    (local.set $node (i32.atomic.load (i32.shl (local.get $cell) (i32.const 2))))
    (if (i32.ne (local.get $era) (i32.load (i32.shl (global.get $eraAddress) (i32.const 2))))
      (then (return (i32.const -1))))
    (call $holds (local.get $node) (local.get $hash)))

  ;; Looks up the $count hashes at $batch, and writes the answers in the $count words after them.
  ;; All cells are loaded before any node, so the misses overlap. 0 if the era has moved.
  (func (export "hasMany")
    (param $cells i32) (param $shift i32) (param $batch i32) (param $count i32) (param $era i32)
    (result i32)
    (local $first i32) (local $span i32) (local $end i32) (local $at i32)
    (local.set $first (i32.shl (local.get $batch) (i32.const 2)))
    (local.set $span (i32.shl (local.get $count) (i32.const 2)))
    (local.set $end (i32.add (local.get $first) (local.get $span)))

    (local.set $at (local.get $first))
    (loop $load
      (i32.store (i32.add (local.get $at) (local.get $span))
        (i32.atomic.load
          (i32.shl (i32.add (local.get $cells) (i32.shr_u (i32.load (local.get $at)) (local.get $shift)))
                   (i32.const 2))))
      (br_if $load (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 4))) (local.get $end))))

    ;; One check covers all the loads, since the era never goes back.
    (if (i32.ne (local.get $era) (i32.load (i32.shl (global.get $eraAddress) (i32.const 2))))
      (then (return (i32.const 0))))

    (local.set $at (local.get $first))
    (loop $scan
      (i32.store (i32.add (local.get $at) (local.get $span))
        (call $holds (i32.load (i32.add (local.get $at) (local.get $span))) (i32.load (local.get $at))))
      (br_if $scan (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 4))) (local.get $end))))
    (i32.const 1)))
