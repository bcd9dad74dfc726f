// The same cases at full size.
import './dropped.test';
