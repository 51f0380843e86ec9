(* The library in its own language. `library.mli` has the type of each name, so any may use any other.
   Arguments are evaluated from left to right, which `f x :: rest` relies on. *)

let not b = if b then false else true
let ( != ) a b = not (a == b)
let ( |> ) x f = f x
let ( @@ ) f x = f x
let failwith m = raise (Failure m)
let invalid_arg m = raise (Invalid_argument m)
let ignore _ = ()
let fst (a, _) = a
let snd (_, b) = b
let min a b = if a <= b then a else b
let max a b = if a >= b then a else b
let succ n = n + 1
let pred n = n - 1
let abs n = if n < 0 then - n else n
let lnot n = n lxor (-1)
let max_int = 4611686018427387903
let min_int = -4611686018427387904
let infinity = 1. /. 0.
let neg_infinity = -1. /. 0.
let nan = 0. /. 0.
let max_float = 1.7976931348623157e308
let min_float = 2.2250738585072014e-308
let epsilon_float = 2.220446049250313e-16
let float n = float_of_int n
let truncate x = int_of_float x
let int_of_char c = Char.code c
let char_of_int n = if n < 0 || n > 255 then invalid_arg "char_of_int" else Char.chr n
let string_of_bool b = if b then "true" else "false"
let bool_of_string = function "true" -> true | "false" -> false | _ -> invalid_arg "bool_of_string"
let int_of_string_opt s = try Some (int_of_string s) with Failure _ -> None
let float_of_string_opt s = try Some (float_of_string s) with Failure _ -> None
let incr r = r := !r + 1
let decr r = r := !r - 1
let print_endline s = print_string s; print_string "\n"
let print_newline () = print_string "\n"
let print_int n = print_string (string_of_int n)
let print_float x = print_string (string_of_float x)
let print_char c = print_string (String.make 1 c)
let prerr_string s = print_string s
let prerr_endline s = print_endline s

let Fun.id x = x

let Float.pi = 3.141592653589793
let Float.abs x = abs_float x
let Float.sqrt x = sqrt x
let Float.of_int n = float_of_int n
let Float.to_int x = int_of_float x

let Int.compare a b = compare a b
let Int.equal a b = a = b
let Int.to_string n = string_of_int n

let rec List.fold_left f a l = match l with [] -> a | x :: r -> List.fold_left f (f a x) r
let rec List.fold_right f l b = match l with [] -> b | x :: r -> f x (List.fold_right f r b)
let List.cons x l = x :: l
let rec List.rev_append l m = match l with [] -> m | x :: r -> List.rev_append r (x :: m)
let List.rev l = List.rev_append l []
let List.append l m = List.rev_append (List.rev l) m
let ( @ ) l m = List.append l m
let List.length l = List.fold_left (fun n _ -> n + 1) 0 l
let List.is_empty = function [] -> true | _ -> false
let List.hd = function [] -> failwith "hd" | x :: _ -> x
let List.tl = function [] -> failwith "tl" | _ :: r -> r
let rec List.nth_opt l n =
  match l with
  | _ when n < 0 -> invalid_arg "List.nth"
  | [] -> None
  | x :: r -> if n = 0 then Some x else List.nth_opt r (n - 1)
let List.nth l n = match List.nth_opt l n with Some x -> x | None -> failwith "nth"
let List.init n f =
  let rec from i = if i = n then [] else f i :: from (i + 1) in
  if n < 0 then invalid_arg "List.init" else from 0
let List.concat l = List.fold_right List.append l []
let List.flatten l = List.concat l
let List.rev_map f l = List.fold_left (fun m x -> f x :: m) [] l
let List.map f l = List.rev (List.rev_map f l)
let List.mapi f l =
  let rec from i = function [] -> [] | x :: r -> f i x :: from (i + 1) r in
  from 0 l
let List.iter f l = List.fold_left (fun () x -> f x) () l
let List.iteri f l = ignore (List.mapi f l)
let List.concat_map f l = List.concat (List.map f l)
let List.filter_map f l = List.concat_map (fun x -> Option.to_list (f x)) l
let List.filter p l = List.rev (List.fold_left (fun m x -> if p x then x :: m else m) [] l)
let List.find_all p l = List.filter p l
let List.filteri p l = List.concat (List.mapi (fun i x -> if p i x then [x] else []) l)
let List.partition p l =
  let y, n = List.fold_left (fun (y, n) x -> if p x then x :: y, n else y, x :: n) ([], []) l in
  List.rev y, List.rev n
let rec List.find_map f l =
  match l with [] -> None | x :: r -> (match f x with None -> List.find_map f r | found -> found)
let rec List.find_opt p l =
  match l with
  | [] -> None
  | x :: r -> if p x then Some x else List.find_opt p r
let List.find p l = match List.find_opt p l with Some x -> x | None -> raise Not_found
let List.exists p l = Option.is_some (List.find_opt p l)
let List.for_all p l = not (List.exists (fun x -> not (p x)) l)
let List.mem x l = List.exists (fun y -> compare x y = 0) l
let List.memq x l = List.exists (fun y -> x == y) l
let List.assoc_opt k l = Option.map snd (List.find_opt (fun (j, _) -> compare j k = 0) l)
let List.assoc k l = match List.assoc_opt k l with Some v -> v | None -> raise Not_found
let List.mem_assoc k l = Option.is_some (List.assoc_opt k l)
let rec List.remove_assoc k l =
  match l with
  | [] -> []
  | p :: r -> if compare (fst p) k = 0 then r else p :: List.remove_assoc k r
let List.split l = List.map fst l, List.map snd l
let rec List.combine l m =
  match l, m with
  | [], [] -> []
  | x :: r, y :: s -> (x, y) :: List.combine r s
  | _ -> invalid_arg "List.combine"
let rec List.map2 f l m =
  match l, m with
  | [], [] -> []
  | x :: r, y :: s -> f x y :: List.map2 f r s
  | _ -> invalid_arg "List.map2"
let rec List.fold_left2 f a l m =
  match l, m with
  | [], [] -> a
  | x :: r, y :: s -> List.fold_left2 f (f a x y) r s
  | _ -> invalid_arg "List.fold_left2"
let rec List.fold_right2 f l m c =
  match l, m with
  | [], [] -> c
  | x :: r, y :: s -> f x y (List.fold_right2 f r s c)
  | _ -> invalid_arg "List.fold_right2"
let rec List.iter2 f l m =
  match l, m with
  | [], [] -> ()
  | x :: r, y :: s -> f x y; List.iter2 f r s
  | _ -> invalid_arg "List.iter2"
let rec List.for_all2 p l m =
  match l, m with
  | [], [] -> true
  | x :: r, y :: s -> p x y && List.for_all2 p r s
  | _ -> invalid_arg "List.for_all2"
let rec List.exists2 p l m =
  match l, m with
  | [], [] -> false
  | x :: r, y :: s -> p x y || List.exists2 p r s
  | _ -> invalid_arg "List.exists2"
let rec List.merge c l m =
  match l, m with
  | [], s
  | s, [] -> s
  | x :: r, y :: s -> if c x y <= 0 then x :: List.merge c r m else y :: List.merge c l s
let List.stable_sort c l =
  let rec pairs = function a :: b :: r -> List.merge c a b :: pairs r | runs -> runs in
  let rec all = function [] -> [] | [run] -> run | runs -> all (pairs runs) in
  all (List.map (fun x -> [x]) l)
let List.sort c l = List.stable_sort c l
let List.sort_uniq c l =
  let add m x = match m with y :: _ when c y x = 0 -> m | _ -> x :: m in
  List.rev (List.fold_left add [] (List.sort c l))

let Option.some x = Some x
let Option.none = None
let Option.is_some = function Some _ -> true | None -> false
let Option.is_none o = not (Option.is_some o)
let Option.get = function Some x -> x | None -> invalid_arg "option is None"
let Option.bind o f = match o with Some x -> f x | None -> None
let Option.map f o = Option.bind o (fun x -> Some (f x))
let Option.join o = Option.bind o (fun x -> x)
let Option.iter f o = ignore (Option.map f o)
let Option.to_list = function Some x -> [x] | None -> []

let Char.lowercase_ascii c = match c with 'A' .. 'Z' -> Char.chr (Char.code c + 32) | _ -> c
let Char.uppercase_ascii c = match c with 'a' .. 'z' -> Char.chr (Char.code c - 32) | _ -> c
let Char.compare a b = Char.code a - Char.code b
let Char.equal a b = a = b

let String.compare a b = compare a b
let String.equal a b = a = b
let rec String.concat sep l =
  let rec pairs = function a :: b :: r -> (a ^ sep ^ b) :: pairs r | rest -> rest in
  match l with [] -> "" | [s] -> s | _ -> String.concat sep (pairs l)
let String.init n f = String.concat "" (List.init n (fun i -> String.make 1 (f i)))
let String.mapi f s = String.init (String.length s) (fun i -> f i s.[i])
let String.map f s = String.mapi (fun _ c -> f c) s
let String.iteri f s = for i = 0 to String.length s - 1 do f i s.[i] done
let String.iter f s = String.iteri (fun _ c -> f c) s
let String.fold_left f a s = List.fold_left f a (List.init (String.length s) (String.get s))
let String.fold_right f s a = List.fold_right f (List.init (String.length s) (String.get s)) a
let String.lowercase_ascii s = String.map Char.lowercase_ascii s
let String.uppercase_ascii s = String.map Char.uppercase_ascii s
let String.capitalize_ascii s =
  String.mapi (fun i c -> if i = 0 then Char.uppercase_ascii c else c) s
let String.uncapitalize_ascii s =
  String.mapi (fun i c -> if i = 0 then Char.lowercase_ascii c else c) s
let rec String.index_from_opt s i c =
  if i = String.length s then None else if s.[i] = c then Some i else String.index_from_opt s (i + 1) c
let String.index_from s i c =
  match String.index_from_opt s i c with
  | Some j -> j
  | None -> raise Not_found
let String.index_opt s c = String.index_from_opt s 0 c
let String.index s c = String.index_from s 0 c
let String.contains s c = Option.is_some (String.index_opt s c)
let String.split_on_char c s =
  let rec from i = match String.index_from_opt s i c with Some j -> String.sub s i (j - i) :: from (j + 1) | None -> [String.sub s i (String.length s - i)] in
  from 0
let String.trim s =
  let blank i = String.contains " \t\n\r\012" s.[i] in
  let rec part i j = if i < j && blank i then part (i + 1) j else if i < j && blank (j - 1) then part i (j - 1) else String.sub s i (j - i) in
  part 0 (String.length s)
