package heap

import "golang.org/x/sys/unix"

func askForHugePages(room []byte) bool { return unix.Madvise(room, unix.MADV_HUGEPAGE) == nil }
