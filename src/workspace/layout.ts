/** The names of syson-sync's own files in a workspace. */

export const CONFIG_FILE = '.sysonrc'
/** JSON and YAML only: cloning a repository must never run code. */
export const CONFIG_FILES = [CONFIG_FILE, '.sysonrc.json', '.sysonrc.yaml', '.sysonrc.yml']
export const STATE_FOLDER = '.syson'
