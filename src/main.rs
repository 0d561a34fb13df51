fn main() { pdec::experiment() }
