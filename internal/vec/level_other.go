//go:build !amd64 || purego

package vec

func bestLevel() uint8 { return plainGo }
