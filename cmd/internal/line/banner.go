package line

import "strings"

// letters are those of the banners, which are read from across the bench. Each has five rows.
var letters = map[rune]string{
	'A': " ### |#   #|#####|#   #|#   #",
	'C': " ####|#    |#    |#    | ####",
	'E': "#####|#    |#### |#    |#####",
	'F': "#####|#    |#### |#    |#    ",
	'I': "###| # | # | # |###",
	'L': "#    |#    |#    |#    |#####",
	'N': "#   #|##  #|# # #|#  ##|#   #",
	'P': "#### |#   #|#### |#    |#    ",
	'S': " ####|#    | ### |    #|#### ",
	'T': "#####|  #  |  #  |  #  |  #  ",
	'W': "#   #|#   #|# # #|## ##|#   #",
}

// The words of the banners.
const (
	wordWait = "WAIT"
	wordStep = "STEP"
	wordPass = "PASS"
	wordFail = "FAIL"
	wordScan = "SCAN"
)

// banner returns the rows of a word in large letters.
func banner(word string) []string {
	rows := make([]string, 5)
	for _, letter := range word {
		for i, row := range strings.Split(letters[letter], "|") {
			rows[i] += "  " + strings.NewReplacer("#", "██", " ", "  ").Replace(row)
		}
	}
	for i, row := range rows {
		rows[i] = strings.TrimRight(row, " ")
	}
	return rows
}
