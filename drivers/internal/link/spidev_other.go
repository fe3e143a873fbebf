//go:build !linux

package link

func openSpidev(name string, _ busOptions) (Bus, error) {
	return nil, Unavailable("spidev://%s needs Linux; on this system use buspirate://DEVICE", name)
}
