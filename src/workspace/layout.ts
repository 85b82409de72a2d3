/** The names of syson-sync's own files in a workspace. */

export const CONFIG_FILE = '.sysonrc'
/** JSON and YAML only: cloning a repository must never run code. */
export const CONFIG_FILES = [CONFIG_FILE, '.sysonrc.json', '.sysonrc.yaml', '.sysonrc.yml']
export const STATE_FOLDER = '.syson'
export const MANIFEST_FILE = 'syson-manifest.json'
export const OWN_ENTRIES = [CONFIG_FILE, MANIFEST_FILE, STATE_FOLDER]
