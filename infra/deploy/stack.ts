import { fileURLToPath } from 'node:url';
import { CfnOutput, CfnParameter, Duration, IgnoreMode, RemovalPolicy, Stack } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import { Platform } from 'aws-cdk-lib/aws-ecr-assets';
import * as ecs from 'aws-cdk-lib/aws-ecs';
import { Rule, Schedule } from 'aws-cdk-lib/aws-events';
import { LambdaFunction } from 'aws-cdk-lib/aws-events-targets';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as lambda from 'aws-cdk-lib/aws-lambda';
import { LogGroup, RetentionDays } from 'aws-cdk-lib/aws-logs';
import * as s3 from 'aws-cdk-lib/aws-s3';
import { type ISecret, Secret } from 'aws-cdk-lib/aws-secretsmanager';
import type { Construct } from 'constructs';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const IMAGE = { file: 'infra/deploy/Dockerfile', platform: Platform.LINUX_AMD64, ignoreMode: IgnoreMode.DOCKER };
const HEALTH_PORT = 8080;
const SOLVER_CORES = 2;
/** Fargate kills a task this long after SIGTERM, at the most. */
const STOP_SECONDS = 120;

/** The store, and workers for the queue `lbmp`: workflows on Lambda, solves on Fargate. Temporal is the user's own. */
export class LbmpStack extends Stack {
  private readonly bucket: s3.Bucket;
  private readonly apiKey: ISecret;
  private readonly temporal: Record<string, string>;

  constructor(scope: Construct, id: string) {
    super(scope, id);
    this.temporal = {
      TEMPORAL_ADDRESS: this.parameter('TemporalAddress', 'The host and port of the Temporal cluster'),
      TEMPORAL_NAMESPACE: this.parameter('TemporalNamespace', 'Its namespace'),
    };
    const secretArn = this.parameter(
      'TemporalApiKeySecretArn',
      'The full ARN of a secret that holds its API key',
      true,
    );
    this.apiKey = Secret.fromSecretCompleteArn(this, 'ApiKey', secretArn);
    this.bucket = new s3.Bucket(this, 'Store', {
      blockPublicAccess: s3.BlockPublicAccess.BLOCK_ALL,
      encryption: s3.BucketEncryption.S3_MANAGED,
      enforceSSL: true,
      versioned: true,
      removalPolicy: RemovalPolicy.RETAIN,
    });
    new CfnOutput(this, 'StoreAddress', { value: this.bucket.s3UrlForObject() });
    this.addOrchestrators();
    this.addSolvers();
  }

  private parameter(name: string, description: string, noEcho = false): string {
    return new CfnParameter(this, name, { description, noEcho }).valueAsString;
  }

  private logs(name: string): LogGroup {
    return new LogGroup(this, name, { retention: RetentionDays.THREE_MONTHS });
  }

  /** Workers read, write and list. Nothing ever deletes. */
  private allowStore({ grantPrincipal }: iam.IGrantable): void {
    const allow = (actions: string[], resource: string): unknown =>
      grantPrincipal.addToPrincipalPolicy(new iam.PolicyStatement({ actions, resources: [resource] }));
    allow(['s3:GetObject', 's3:PutObject'], this.bucket.arnForObjects('*'));
    allow(['s3:ListBucket'], this.bucket.bucketArn);
  }

  private addOrchestrators(): void {
    const logGroup = this.logs('OrchestratorLogs');
    const role = new iam.Role(this, 'OrchestratorRole', {
      assumedBy: new iam.ServicePrincipal('lambda.amazonaws.com'),
    });
    logGroup.grantWrite(role);
    this.apiKey.grantRead(role);
    this.allowStore(role);
    const orchestrator = new lambda.DockerImageFunction(this, 'Orchestrator', {
      code: lambda.DockerImageCode.fromImageAsset(ROOT, { ...IMAGE, target: 'orchestrator' }),
      environment: { ...this.temporal, TEMPORAL_API_KEY_SECRET_ARN: this.apiKey.secretArn },
      memorySize: 1024,
      timeout: Duration.minutes(15),
      retryAttempts: 0,
      logGroup,
      role,
    });
    // Each invocation polls until its time is nearly up, so the next begins just before.
    new Rule(this, 'KeepPolling', {
      schedule: Schedule.rate(Duration.minutes(14)),
      targets: [new LambdaFunction(orchestrator)],
    });
  }

  private addSolvers(): void {
    const vpc = new ec2.Vpc(this, 'Network', {
      maxAzs: 2,
      natGateways: 1,
      gatewayEndpoints: { S3: { service: ec2.GatewayVpcEndpointAwsService.S3 } },
    });
    const taskDefinition = new ecs.FargateTaskDefinition(this, 'SolverTask', {
      cpu: 1024 * SOLVER_CORES,
      memoryLimitMiB: 8192,
    });
    this.allowStore(taskDefinition.taskRole);
    const probe = `fetch('http://127.0.0.1:${HEALTH_PORT}/health').then(({ ok }) => process.exit(ok ? 0 : 1))`;
    taskDefinition.addContainer('Solver', {
      image: ecs.ContainerImage.fromAsset(ROOT, { ...IMAGE, target: 'worker' }),
      command:
        `worker --role solver --threads ${SOLVER_CORES} --health ${HEALTH_PORT} --grace ${STOP_SECONDS - 20}`.split(
          ' ',
        ),
      environment: this.temporal,
      secrets: { TEMPORAL_API_KEY: ecs.Secret.fromSecretsManager(this.apiKey) },
      healthCheck: { command: ['CMD', 'node', '-e', probe], startPeriod: Duration.minutes(1), retries: 10 },
      stopTimeout: Duration.seconds(STOP_SECONDS),
      logging: ecs.LogDrivers.awsLogs({ logGroup: this.logs('SolverLogs'), streamPrefix: 'solver' }),
    });
    const cluster = new ecs.Cluster(this, 'Cluster', { vpc });
    new ecs.FargateService(this, 'Solvers', {
      cluster,
      taskDefinition,
      minHealthyPercent: 100,
      circuitBreaker: { rollback: true },
    })
      .autoScaleTaskCount({ minCapacity: 1, maxCapacity: 10 })
      .scaleOnCpuUtilization('Busy', { targetUtilizationPercent: 70 });
  }
}
