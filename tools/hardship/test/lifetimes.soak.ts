// The same cases at full size.
import './lifetimes.test';
