// The same cases at full size.
import './address-space.test';
