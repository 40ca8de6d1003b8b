package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"

	bolt "go.etcd.io/bbolt"
)

// Checksums cover the records, but not the tree of pages that bbolt keeps them in,
// and bbolt trusts that tree. One flipped bit can make it recurse until the process
// dies, or write over pages in use. Its own Check trusts the tree as well, so this
// file walks the pages first, with plain reads.

// bbolt's layout, version 2, in the machine's byte order.
const (
	// A page begins with its id (8 bytes), kind (2), count (2) and extra pages (4).
	pageHeader = 16
	// A leaf's element is flags, offset, key size and value size, 4 bytes each. A
	// branch's is offset, key size and the child's id (8).
	elementSize = 16
	// A bucket is its root's id, a sequence number and, if that id is 0, a leaf.
	bucketHeader = 16
	// freeListField is the place of the free list's id in a meta page.
	freeListField = pageHeader + 32
	metaPages     = 2

	branchPage, leafPage, freeListPage = 0x01, 0x02, 0x10
	bucketFlag                         = 0x01
)

var native = binary.NativeEndian

type page []byte

func (p page) kind() uint16  { return native.Uint16(p[8:]) }
func (p page) count() uint64 { return uint64(native.Uint16(p[10:])) }

// A pageWalk checks that pages are well formed, and that none has two uses.
type pageWalk struct {
	file io.ReaderAt
	size uint64
	used []bool
	// only, if set, is the one table to walk.
	only table
}

// checkPages walks one table, or with "" the whole file.
func (f *File) checkPages(tx *bolt.Tx, only table) error {
	size := uint64(f.db.Info().PageSize)
	w := pageWalk{file: f.handle, size: size, used: make([]bool, uint64(tx.Size())/size), only: only}
	_, _, err := w.tree(uint64(tx.Cursor().Bucket().Root()), bucketFlag)
	if err == nil && only == "" {
		err = w.freeList(uint64(tx.ID()) % metaPages)
	}
	if _, unreadable := errors.AsType[*os.PathError](err); err == nil || unreadable {
		return err
	}
	return f.damaged(err.Error())
}

func (w *pageWalk) use(id uint64) error {
	if id < metaPages || id >= uint64(len(w.used)) || w.used[id] {
		return fmt.Errorf("page %d is outside the file, or is used twice", id)
	}
	w.used[id] = true
	return nil
}

func malformed(id uint64) error { return fmt.Errorf("page %d is malformed", id) }

func (w *pageWalk) read(id uint64) (page, error) {
	if err := w.use(id); err != nil {
		return nil, err
	}
	p := make(page, pageHeader)
	if _, err := w.file.ReadAt(p, int64(id*w.size)); err != nil {
		return nil, err
	}
	if native.Uint64(p) != id {
		return nil, malformed(id)
	}
	extra := uint64(native.Uint32(p[12:]))
	for i := range extra {
		if err := w.use(id + 1 + i); err != nil {
			return nil, err
		}
	}
	p = make(page, (1+extra)*w.size)
	_, err := w.file.ReadAt(p, int64(id*w.size))
	return p, err
}

// tree walks the pages under id, whose records must have flags, and returns its
// first and last keys.
func (w *pageWalk) tree(id uint64, flags uint32) (first, last []byte, err error) {
	p, err := w.read(id)
	if err != nil {
		return nil, nil, err
	}
	return w.node(id, p, flags)
}

func (w *pageWalk) node(id uint64, p page, flags uint32) (first, last []byte, err error) {
	branch := p.kind() == branchPage && p.count() > 0
	// Keys and values follow the elements, in order and with no gaps.
	next := pageHeader + p.count()*elementSize
	if !branch && p.kind() != leafPage || next > uint64(len(p)) {
		return nil, nil, malformed(id)
	}
	for i := range p.count() {
		at := pageHeader + i*elementSize
		field := func(n uint64) uint64 { return uint64(native.Uint32(p[at+4*n:])) }
		offset, keySize, valueSize := field(1), field(2), field(3)
		if branch {
			offset, keySize, valueSize = field(0), field(1), 0
		}
		if at+offset != next || keySize == 0 || next+keySize+valueSize > uint64(len(p)) || !branch && field(0) != uint64(flags) {
			return nil, nil, malformed(id)
		}
		key, value := p[next:][:keySize], p[next+keySize:][:valueSize]
		next += keySize + valueSize
		if bytes.Compare(key, last) <= 0 {
			return nil, nil, malformed(id)
		}
		if last = key; i == 0 {
			first = key
		}
		if branch {
			var below []byte
			if below, last, err = w.tree(native.Uint64(p[at+8:]), flags); err == nil && !bytes.Equal(below, key) {
				err = malformed(id)
			}
		} else if flags == bucketFlag && (w.only == "" || w.only == table(key)) {
			err = w.bucket(id, value)
		}
		if err != nil {
			return nil, nil, err
		}
	}
	return first, last, nil
}

func (w *pageWalk) bucket(id uint64, value []byte) (err error) {
	switch {
	case len(value) == bucketHeader:
		_, _, err = w.tree(native.Uint64(value), 0)
	case len(value) < bucketHeader+pageHeader || native.Uint64(value) != 0:
		err = malformed(id)
	default:
		inline := page(value[bucketHeader:])
		if native.Uint64(inline) != 0 || inline.kind() != leafPage {
			return malformed(id)
		}
		_, _, err = w.node(id, inline, 0)
	}
	return err
}

func (w *pageWalk) freeList(meta uint64) error {
	var field [8]byte
	if _, err := w.file.ReadAt(field[:], int64(meta*w.size+freeListField)); err != nil {
		return err
	}
	id := native.Uint64(field[:])
	p, err := w.read(id)
	if err != nil {
		return err
	}
	count, ids := p.count(), p[pageHeader:]
	if count == 0xFFFF {
		count, ids = native.Uint64(ids), ids[8:]
	}
	if p.kind() != freeListPage || count > uint64(len(ids)/8) {
		return malformed(id)
	}
	for i := range count {
		if err := w.use(native.Uint64(ids[8*i:])); err != nil {
			return err
		}
	}
	return nil
}
