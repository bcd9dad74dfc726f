// The same cases at full size.
import './deaths.test';
