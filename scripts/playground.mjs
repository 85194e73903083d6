// npm run playground: builds the playground and serves it, on the port in PORT. With --build it only builds.
import path from 'node:path';
import { buildSite, serveSite } from '../docs/playground/site.mjs';

const folder = await buildSite();
if (process.argv.includes('--build')) {
  console.log(`Built ${path.relative('.', folder)}, which any static host can serve.`);
} else {
  const { url } = await serveSite(folder, Number(process.env.PORT ?? 8000)).catch(error => {
    if (error.code !== 'EADDRINUSE') throw error;
    return serveSite(folder);
  });
  console.log(`The playground is at ${url}`);
}
