import assert from 'node:assert/strict';
import { test } from 'node:test';
import { App } from 'aws-cdk-lib';
import { Match, Template } from 'aws-cdk-lib/assertions';
import { LbmpStack } from './stack.js';

const template = Template.fromStack(new LbmpStack(new App(), 'Lbmp'));
const statements = Object.values(template.findResources('AWS::IAM::Policy')).flatMap(
  ({ Properties }) => Properties.PolicyDocument.Statement,
);

test('the store is private, encrypted, versioned, reached by TLS alone and kept', () => {
  const blocked = {
    BlockPublicAcls: true,
    BlockPublicPolicy: true,
    IgnorePublicAcls: true,
    RestrictPublicBuckets: true,
  };
  template.resourceCountIs('AWS::S3::Bucket', 1);
  template.hasResource('AWS::S3::Bucket', {
    DeletionPolicy: 'Retain',
    Properties: {
      PublicAccessBlockConfiguration: blocked,
      VersioningConfiguration: { Status: 'Enabled' },
      BucketEncryption: {
        ServerSideEncryptionConfiguration: [{ ServerSideEncryptionByDefault: { SSEAlgorithm: 'AES256' } }],
      },
    },
  });
  template.hasResourceProperties('AWS::S3::BucketPolicy', {
    PolicyDocument: { Statement: [{ Effect: 'Deny', Condition: { Bool: { 'aws:SecureTransport': 'false' } } }] },
  });
});

test('workers may read, write and list the store, and hold no wildcard but the one that ECR requires', () => {
  const actions = (some: typeof statements): string[] =>
    [...new Set<string>(some.flatMap(({ Action }) => Action))].sort();
  assert.deepEqual(
    actions(statements).filter((action) => /^s3:|\*/.test(action)),
    ['s3:GetObject', 's3:ListBucket', 's3:PutObject'],
  );
  assert.deepEqual(actions(statements.filter(({ Resource }) => Resource === '*')), ['ecr:GetAuthorizationToken']);
  template.allResourcesProperties('AWS::IAM::Role', { ManagedPolicyArns: Match.absent() });
});

test('workflows run on Lambda and solves on Fargate, and neither has the API key in its configuration', () => {
  template.hasResourceProperties('AWS::Lambda::Function', {
    PackageType: 'Image',
    Environment: { Variables: { TEMPORAL_API_KEY: Match.absent(), TEMPORAL_API_KEY_SECRET_ARN: Match.anyValue() } },
  });
  template.hasResourceProperties('AWS::ECS::TaskDefinition', {
    RequiresCompatibilities: ['FARGATE'],
    ContainerDefinitions: [
      {
        Command: Match.arrayWith(['worker', '--role', 'solver']),
        Environment: [{ Name: 'TEMPORAL_ADDRESS' }, { Name: 'TEMPORAL_NAMESPACE' }],
        Secrets: [{ Name: 'TEMPORAL_API_KEY' }],
      },
    ],
  });
});

test('nothing can be reached from outside', () => {
  template.hasResourceProperties('AWS::ECS::Service', {
    NetworkConfiguration: { AwsvpcConfiguration: { AssignPublicIp: 'DISABLED' } },
  });
  template.allResourcesProperties('AWS::EC2::SecurityGroup', { SecurityGroupIngress: Match.absent() });
});
