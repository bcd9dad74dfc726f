// The same cases at full size.
import './crowds.test';
