import {
  GetObjectCommand,
  PutObjectCommand,
  paginateListObjectsV2,
  S3Client,
  type S3ServiceException,
} from '@aws-sdk/client-s3';
import type { BlobStore } from '../../record/store.js';

/** Credentials, region and endpoint come from the standard AWS variables and profiles. */
export function s3Store(location: string): BlobStore {
  const [Bucket, ...folders] = location.slice('s3://'.length).split('/');
  const root = folders.map((folder) => `${folder}/`).join('');
  const client = new S3Client({
    // Servers other than Amazon's seldom have a host name for each bucket.
    forcePathStyle: Boolean(process.env.AWS_ENDPOINT_URL_S3 ?? process.env.AWS_ENDPOINT_URL),
    followRegionRedirects: true,
    requestHandler: { connectionTimeout: 10_000, socketTimeout: 60_000 },
  });

  return {
    location,

    async get(key: string): Promise<Uint8Array | undefined> {
      try {
        const { Body } = await client.send(new GetObjectCommand({ Bucket, Key: root + key }));
        return await Body?.transformToByteArray();
      } catch (error) {
        if ((error as Error).name === 'NoSuchKey') return undefined;
        throw error;
      }
    },

    async put(key: string, bytes: Uint8Array): Promise<void> {
      await client.send(new PutObjectCommand({ Bucket, Key: root + key, Body: bytes }));
    },

    async putIfAbsent(key: string, bytes: Uint8Array): Promise<boolean> {
      try {
        await client.send(new PutObjectCommand({ Bucket, Key: root + key, Body: bytes, IfNoneMatch: '*' }));
        return true;
      } catch (error) {
        // A 409 means that a rival write is under way and may yet fail, so it is thrown and the step retried.
        if ((error as S3ServiceException).$metadata?.httpStatusCode === 412) return false;
        throw error;
      }
    },

    async list(prefix: string): Promise<string[]> {
      const keys: string[] = [];
      for await (const page of paginateListObjectsV2({ client }, { Bucket, Prefix: root + prefix })) {
        for (const { Key = '' } of page.Contents ?? []) keys.push(Key.slice(root.length));
      }
      return keys.sort();
    },
  };
}
