import { App } from 'aws-cdk-lib';
import { LbmpStack } from './stack.js';

new LbmpStack(new App(), 'Lbmp');
