// Package pricing prices discretely monitored Asian options by multilevel Monte Carlo.
//
// Build a [Request], or [Parse] one from JSON, and call [Price] for a [Result] or [Compare] to set
// methods side by side. Every error that bad input causes is a [*FieldError].
//
// Programs that schedule the work themselves, across Web Workers or machines, make a [Plan]: its
// [Run] hands out chunks, any [Worker] turns a chunk into a tally, and the result does not depend
// on who ran what.
//
// [Keys] and [Models] describe the request, for building forms, flags and schemas.
package pricing
