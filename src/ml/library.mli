(* The types of the library. `library.ml` defines these names, and `run/primitives.rs` those that it does not. *)

type 'a option = None | Some of 'a
type ('a, 'b) result = Ok of 'a | Error of 'b

exception Failure of string
exception Invalid_argument of string
exception Not_found
exception Division_by_zero
exception Exit
exception End_of_file
exception Stack_overflow
exception Match_failure of (string * int * int)
exception Assert_failure of (string * int * int)

val ( + ) : int -> int -> int
val ( - ) : int -> int -> int
val ( * ) : int -> int -> int
val ( / ) : int -> int -> int
val ( mod ) : int -> int -> int
val ( land ) : int -> int -> int
val ( lor ) : int -> int -> int
val ( lxor ) : int -> int -> int
val ( lsl ) : int -> int -> int
val ( lsr ) : int -> int -> int
val ( asr ) : int -> int -> int
val ( ~- ) : int -> int
val ( +. ) : float -> float -> float
val ( -. ) : float -> float -> float
val ( *. ) : float -> float -> float
val ( /. ) : float -> float -> float
val ( ** ) : float -> float -> float
val ( ~-. ) : float -> float
val mod_float : float -> float -> float
val atan2 : float -> float -> float
val sqrt : float -> float
val exp : float -> float
val log : float -> float
val log10 : float -> float
val sin : float -> float
val cos : float -> float
val tan : float -> float
val asin : float -> float
val acos : float -> float
val atan : float -> float
val floor : float -> float
val ceil : float -> float
val abs_float : float -> float
val Float.round : float -> float
val ( && ) : bool -> bool -> bool
val ( & ) : bool -> bool -> bool
val ( || ) : bool -> bool -> bool
val ( or ) : bool -> bool -> bool
val ( = ) : 'a -> 'a -> bool
val ( <> ) : 'a -> 'a -> bool
val ( < ) : 'a -> 'a -> bool
val ( <= ) : 'a -> 'a -> bool
val ( > ) : 'a -> 'a -> bool
val ( >= ) : 'a -> 'a -> bool
val ( == ) : 'a -> 'a -> bool
val ( ^ ) : string -> string -> string
val float_of_int : int -> float
val int_of_float : float -> int
val compare : 'a -> 'a -> int
val raise : exn -> 'a
val ref : 'a -> 'a ref
val ( ! ) : 'a ref -> 'a
val ( := ) : 'a ref -> 'a -> unit
val print_string : string -> unit

val String.length : string -> int
val String.get : string -> int -> char
val String.sub : string -> int -> int -> string
val String.make : int -> char -> string

val Char.code : char -> int
val Char.chr : int -> char
val Char.escaped : char -> string

val string_of_int : int -> string
val string_of_float : float -> string
val int_of_string : string -> int
val float_of_string : string -> float
val not : bool -> bool
val ( != ) : 'a -> 'a -> bool
val ( |> ) : 'a -> ('a -> 'b) -> 'b
val ( @@ ) : ('a -> 'b) -> 'a -> 'b
val failwith : string -> 'a
val invalid_arg : string -> 'a
val ignore : 'a -> unit
val fst : 'a * 'b -> 'a
val snd : 'a * 'b -> 'b
val min : 'a -> 'a -> 'a
val max : 'a -> 'a -> 'a
val succ : int -> int
val pred : int -> int
val abs : int -> int
val lnot : int -> int
val max_int : int
val min_int : int
val infinity : float
val neg_infinity : float
val nan : float
val max_float : float
val min_float : float
val epsilon_float : float
val float : int -> float
val truncate : float -> int
val int_of_char : char -> int
val char_of_int : int -> char
val string_of_bool : bool -> string
val bool_of_string : string -> bool
val int_of_string_opt : string -> int option
val float_of_string_opt : string -> float option
val incr : int ref -> unit
val decr : int ref -> unit
val print_endline : string -> unit
val print_newline : unit -> unit
val print_int : int -> unit
val print_float : float -> unit
val print_char : char -> unit
val prerr_string : string -> unit
val prerr_endline : string -> unit

val Fun.id : 'a -> 'a

val Float.pi : float
val Float.abs : float -> float
val Float.sqrt : float -> float
val Float.of_int : int -> float
val Float.to_int : float -> int

val Int.compare : int -> int -> int
val Int.equal : int -> int -> bool
val Int.to_string : int -> string

val List.fold_left : ('a -> 'b -> 'a) -> 'a -> 'b list -> 'a
val List.fold_right : ('a -> 'b -> 'b) -> 'a list -> 'b -> 'b
val List.cons : 'a -> 'a list -> 'a list
val List.rev_append : 'a list -> 'a list -> 'a list
val List.rev : 'a list -> 'a list
val List.append : 'a list -> 'a list -> 'a list
val ( @ ) : 'a list -> 'a list -> 'a list
val List.length : 'a list -> int
val List.is_empty : 'a list -> bool
val List.hd : 'a list -> 'a
val List.tl : 'a list -> 'a list
val List.nth_opt : 'a list -> int -> 'a option
val List.nth : 'a list -> int -> 'a
val List.init : int -> (int -> 'a) -> 'a list
val List.concat : 'a list list -> 'a list
val List.flatten : 'a list list -> 'a list
val List.rev_map : ('a -> 'b) -> 'a list -> 'b list
val List.map : ('a -> 'b) -> 'a list -> 'b list
val List.mapi : (int -> 'a -> 'b) -> 'a list -> 'b list
val List.iter : ('a -> unit) -> 'a list -> unit
val List.iteri : (int -> 'a -> unit) -> 'a list -> unit
val List.concat_map : ('a -> 'b list) -> 'a list -> 'b list
val List.filter_map : ('a -> 'b option) -> 'a list -> 'b list
val List.filter : ('a -> bool) -> 'a list -> 'a list
val List.find_all : ('a -> bool) -> 'a list -> 'a list
val List.filteri : (int -> 'a -> bool) -> 'a list -> 'a list
val List.partition : ('a -> bool) -> 'a list -> 'a list * 'a list
val List.find_map : ('a -> 'b option) -> 'a list -> 'b option
val List.find_opt : ('a -> bool) -> 'a list -> 'a option
val List.find : ('a -> bool) -> 'a list -> 'a
val List.exists : ('a -> bool) -> 'a list -> bool
val List.for_all : ('a -> bool) -> 'a list -> bool
val List.mem : 'a -> 'a list -> bool
val List.memq : 'a -> 'a list -> bool
val List.assoc_opt : 'a -> ('a * 'b) list -> 'b option
val List.assoc : 'a -> ('a * 'b) list -> 'b
val List.mem_assoc : 'a -> ('a * 'b) list -> bool
val List.remove_assoc : 'a -> ('a * 'b) list -> ('a * 'b) list
val List.split : ('a * 'b) list -> 'a list * 'b list
val List.combine : 'a list -> 'b list -> ('a * 'b) list
val List.map2 : ('a -> 'b -> 'c) -> 'a list -> 'b list -> 'c list
val List.fold_left2 : ('a -> 'b -> 'c -> 'a) -> 'a -> 'b list -> 'c list -> 'a
val List.fold_right2 : ('a -> 'b -> 'c -> 'c) -> 'a list -> 'b list -> 'c -> 'c
val List.iter2 : ('a -> 'b -> unit) -> 'a list -> 'b list -> unit
val List.for_all2 : ('a -> 'b -> bool) -> 'a list -> 'b list -> bool
val List.exists2 : ('a -> 'b -> bool) -> 'a list -> 'b list -> bool
val List.merge : ('a -> 'a -> int) -> 'a list -> 'a list -> 'a list
val List.stable_sort : ('a -> 'a -> int) -> 'a list -> 'a list
val List.sort : ('a -> 'a -> int) -> 'a list -> 'a list
val List.sort_uniq : ('a -> 'a -> int) -> 'a list -> 'a list

val Option.some : 'a -> 'a option
val Option.none : 'a option
val Option.is_some : 'a option -> bool
val Option.is_none : 'a option -> bool
val Option.get : 'a option -> 'a
val Option.bind : 'a option -> ('a -> 'b option) -> 'b option
val Option.map : ('a -> 'b) -> 'a option -> 'b option
val Option.join : 'a option option -> 'a option
val Option.iter : ('a -> unit) -> 'a option -> unit
val Option.to_list : 'a option -> 'a list

val Char.lowercase_ascii : char -> char
val Char.uppercase_ascii : char -> char
val Char.compare : char -> char -> int
val Char.equal : char -> char -> bool

val String.compare : string -> string -> int
val String.equal : string -> string -> bool
val String.concat : string -> string list -> string
val String.init : int -> (int -> char) -> string
val String.mapi : (int -> char -> char) -> string -> string
val String.map : (char -> char) -> string -> string
val String.iteri : (int -> char -> unit) -> string -> unit
val String.iter : (char -> unit) -> string -> unit
val String.fold_left : ('a -> char -> 'a) -> 'a -> string -> 'a
val String.fold_right : (char -> 'a -> 'a) -> string -> 'a -> 'a
val String.lowercase_ascii : string -> string
val String.uppercase_ascii : string -> string
val String.capitalize_ascii : string -> string
val String.uncapitalize_ascii : string -> string
val String.index_from_opt : string -> int -> char -> int option
val String.index_from : string -> int -> char -> int
val String.index_opt : string -> char -> int option
val String.index : string -> char -> int
val String.contains : string -> char -> bool
val String.split_on_char : char -> string -> string list
val String.trim : string -> string
