import { readFileSync } from 'node:fs';
import { GetSecretValueCommand, SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import { type LambdaHandler, runWorker } from '@temporalio/lambda-worker';
import { recordActivities } from '../../dist/infra/temporal/activities.js';
import { DEFAULT_QUEUE, taskQueues } from '../../dist/temporal.config.js';

const SecretId = process.env.TEMPORAL_API_KEY_SECRET_ARN;
if (SecretId) {
  // Fetched here, so that the key is not in the function's configuration.
  const { SecretString } = await new SecretsManagerClient().send(new GetSecretValueCommand({ SecretId }));
  process.env.TEMPORAL_API_KEY = SecretString;
}

const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
export const VERSION = { deploymentName: 'lbmp', buildId: version as string };

/** Serves the orchestration queue until the invocation's time is nearly up. */
export const handler: LambdaHandler = runWorker(VERSION, ({ workerOptions }) => {
  workerOptions.taskQueue = taskQueues(DEFAULT_QUEUE).orchestration;
  workerOptions.workflowBundle = {
    code: readFileSync(new URL('../../dist/workflows/bundle.js', import.meta.url), 'utf8'),
  };
  workerOptions.activities = recordActivities;
  workerOptions.enableNonLocalActivities = false;
  // A run outlasts a deployment, and the replay tests keep new code fit for old histories.
  workerOptions.workerDeploymentOptions = { defaultVersioningBehavior: 'AUTO_UPGRADE' };
});
