/** Which proxy a connection goes through. */
import {getProxyForUrl} from 'axios/unsafe/helpers/proxyFromEnv.js'
import shouldBypassProxy from 'axios/unsafe/helpers/shouldBypassProxy.js'

/** It asks axios's own two functions, so that a WebSocket takes the same way as the requests do. */
export function proxyFor(url: string): string | undefined {
  return (!shouldBypassProxy(url) && getProxyForUrl(url)) || undefined
}
