animal := {legs : 4; sound : "..."}
bird := {legs : 2} :> animal
bird.sound <- "tweet"
bird.wings := 2
print [bird.legs, animal.sound, bird.wings]                     --> [2, "tweet", 2]
[a, b] := [1, 2]
watched := {"*set*" : λ key v → print (key >< " is " >< toString v)}
print (watched.size := b)                                       --> size is 2; 2
watched.other <- a                                              --> other is 1
define "c" 3; set "c" (get "c" + 1)
defineObj bird "c" c; setObj bird "c" 5
print [c, getObj bird "c", get "*current*" = get "*current*"]   --> [4, 5, true]
counter n := λ step → n <- n + step
next := counter 10
next 1
print [next 1, (closure next).n]                                --> [12, 12]
double := $(2 * c)
print [force (with ({c : 50} :> closure double) double), double] --> [100, 8]
print (exprToString double)                                     --> (2 * c)
print (map typeof [null, 1, "", true, [], id, {}])              --> ["null", "number", "string", "bool", "list", "function", "object"]
puts (toString [1, "a", null, bird])                            --> [1, "a", null, {...}]
print [(0 - 7) / 2, 1 < 2, "b" <= "a", {} = {}, [1] = [1]]      --> [-4, true, false, false, true]
[strlen "λ😀", substr "scopes" 1 4]                              --> [2, "cop"]
