// The same cases at full size.
import './keys.test';
