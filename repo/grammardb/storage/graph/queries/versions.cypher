// The latest version of each grammar, or with $all_versions every version.
MATCH (:Grammar)-[:HAS_VERSION]->(v:Version) WHERE v.latest OR $all_versions
RETURN v.grammar AS grammar, v.number AS number
