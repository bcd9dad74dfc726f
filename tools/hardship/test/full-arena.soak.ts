// The same cases at full size.
import './full-arena.test';
