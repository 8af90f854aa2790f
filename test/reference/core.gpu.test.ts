import { test } from 'vitest';
import { gpu } from '../support/engines.js';
import { expectCase, referenceCases } from '../support/reference.js';

test.each(referenceCases('core'))('$name', (each) => expectCase(gpu, each, { paths: 2 ** 14 }));
