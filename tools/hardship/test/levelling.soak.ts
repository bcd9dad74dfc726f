// The same cases at full size.
import './levelling.test';
