-- In every sample, a comment with an arrow has the lines that are printed.
x := 1
y := $(2 * x)
x <- 10
print y                                  --> 20
counts := {"*get*" : λ key → 0}
print (counts.anything)                  --> 0
bind $name value := defineObj (get "*context*") (exprToString name) value
bind z 5
for i in (1..2) (
  temp := i + z
  print temp                             --> 6; 7
)                                        --> null
