/** Imported only by the test build, in which a scheduler makes each atomic access for the kernel. */

export declare function load32(address: usize): u32;
export declare function load64(address: usize): u64;
export declare function or64(address: usize, bits: u64): void;
export declare function add64(address: usize, amount: u64): u64;
export declare function compareExchange64(address: usize, expected: u64, next: u64): u64;
