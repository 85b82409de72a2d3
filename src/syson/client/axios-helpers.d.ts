// axios gives no types for these, and may move them in a minor release. So package.json holds it to one.
declare module 'axios/unsafe/helpers/proxyFromEnv.js' {
  export function getProxyForUrl(url: string): string
}

declare module 'axios/unsafe/helpers/shouldBypassProxy.js' {
  export default function shouldBypassProxy(url: string): boolean
}
