// The same cases at full size.
import './long-life.test';
