#![cfg(test)]

use thisproblem::{AppError, ProblemDetails};

include!(concat!(env!("OUT_DIR"), "/manual.rs"));

const SETUP: &str = "CREATE TABLE hunter2 (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE);
    INSERT INTO hunter2 VALUES (1, 'a');";
const NO_ROW: &str = "SELECT id FROM hunter2 WHERE id = 2";
const REFUSED: [(&str, u16); 4] = [
    ("INSERT INTO hunter2 VALUES (2, 'a')", 409),
    ("INSERT INTO hunter2 VALUES (1, 'b')", 409),
    ("INSERT INTO hunter2 VALUES (2, NULL)", 500),
    ("SELECT hunter2", 500),
];

/// The library's text is kept for the log, and the caller sees none of it.
#[track_caller]
fn assert_status(error: impl Into<DbError> + ToString, status: u16) {
    let text = error.to_string();
    let error = AppError::from(error.into());
    let body = ProblemDetails::from(&*error).to_string();
    assert_eq!(error.status(), status, "{text}");
    assert!(format!("{error:#}").contains(&text), "{error:#}");
    assert!(!body.contains(&text) && !body.contains("hunter2"), "{body}");
}

#[test]
fn diesel() {
    use diesel::connection::SimpleConnection;
    use diesel::prelude::*;

    let mut database = SqliteConnection::establish(":memory:").unwrap();
    database.batch_execute(SETUP).unwrap();
    let query = diesel::dsl::sql::<diesel::sql_types::Integer>(NO_ROW);
    assert_status(query.get_result::<i32>(&mut database).unwrap_err(), 404);
    for (sql, status) in REFUSED {
        assert_status(diesel::sql_query(sql).execute(&mut database).unwrap_err(), status);
    }
}

mod row {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, DeriveEntityModel)]
    #[sea_orm(table_name = "hunter2")]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i32,
        pub name: String,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

#[tokio::test]
async fn sea_orm() {
    use sea_orm::{ActiveModelTrait, ConnectionTrait, Database, Set};

    let database = Database::connect("sqlite::memory:").await.unwrap();
    database.execute_unprepared(SETUP).await.unwrap();
    let absent = row::ActiveModel { id: Set(2), name: Set("b".to_owned()) };
    assert_status(absent.update(&database).await.unwrap_err(), 404);
    for (sql, status) in REFUSED {
        assert_status(database.execute_unprepared(sql).await.unwrap_err(), status);
    }
}

#[test]
fn rusqlite() {
    let database = rusqlite::Connection::open_in_memory().unwrap();
    database.execute_batch(SETUP).unwrap();
    assert_status(database.query_row(NO_ROW, [], |_| Ok(())).unwrap_err(), 404);
    for (sql, status) in REFUSED {
        assert_status(database.execute(sql, []).unwrap_err(), status);
    }
}
