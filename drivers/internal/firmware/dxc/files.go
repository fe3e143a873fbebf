package dxc

import "github.com/camform/camform/drivers/internal/firmware/board"

// runFile runs EBF*, EF0* and EF1*. File 0 is A.
func (c *Camera) runFile(cmd command) string {
	file := c.get(activeFile) & 1
	switch cmd {
	case command{saveFile, 0xA}: // crossed, as printed
		file = 1
		c.save(file)
	case command{saveFile, 0xB}:
		file = 0
		c.save(file)
	case command{activeFile, file}:
		return ""
	case command{activeFile, 1 - file}: // the file that is left keeps the live settings
		c.save(file)
		file = 1 - file
		c.set(activeFile, file)
		c.b.Set(cell(activeFile).In(0), uint16(file))
		c.load(file)
	case command{loadFile, 2}, command{loadFile, 3}, command{loadFile, 4}, command{loadFile, 5}:
		for address, v := range initial { // the presets' values are not published
			if inFile(address) {
				c.set(address, v)
			}
		}
		c.save(file)
	case command{loadFile, 6}:
		c.load(1 - file)
		c.save(file)
	default:
		return errData
	}
	c.b.Wear[board.EEPROM(file)]++
	return ""
}
